"""pip install at the pinned versions, with a line for each stage in place of pip's hundreds."""

import subprocess
import sys

command = [sys.executable, "-u", "-m", "pip", "install", "--constraint", "constraints.txt", *sys.argv[1:]]
with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace") as pip:
    log, fetched = [], 0
    for line in pip.stdout:
        log.append(line)
        if line.startswith("Collecting "):
            fetched += 1
            if fetched % 10 == 1:
                print(f"  fetching library {fetched}", flush=True)
        elif line.startswith("Installing collected packages"):
            print(f"  unpacking {line.count(',') + 1} packages", flush=True)
if pip.returncode:
    sys.stderr.writelines(log)
sys.exit(pip.returncode)
