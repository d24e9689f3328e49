"""Word lists, in several languages, that suggest what a column's header or a cell's value means.

Each list holds regular expressions separated by blanks, in which `_` is a blank and `*` is any further letters (see
`Words`). A match is evidence, not proof: callers also check the column's values.
"""

from relicli.reading import words
from relicli.reading.words import Words

# Headers that name a measure of failures.
GAPS = Words(  # times between failures
    "between gaps? intervals? m?tbfs? m?tbr ttf inter_?(arrival|failure|event)* if since_(the_)?(last|prev*) "
    "zwischen* *abstand *intervall? entre intervalo intervalle между *间隔*"
)
_FAILURES = (
    "c?fc failures fails faults defects incidents errors events bugs repairs claims breakdowns outages "
    "returns tickets issues leaks breaks *ausfälle *ausfaelle *störungen *stoerungen pannes défaillances "
    "fallas fallos averías falhas avarias guasti storingen отказов отказы *次数* *件数* *故障数*"
)
COUNTS = Words(f"counts? anzahl* {_FAILURES}")
OF_FAILURES = Words(  # any mention of failures, singular or plural
    f"{_FAILURES} m?t[bt][fr]s? fail* fault defect incident error event bug repair claim breakdown outage return "
    "ticket issue leak break stop* downtime* alarms? trips? malfunction* *ausfall* *störung* panne falla fallo "
    "avería falha avaria guasto storing* отказ* *故障*"
)
QUANTITY = Words(  # how many items one row stands for
    "quantity qty occurrences menge stück* quantité qté cantidad quantidade qtde? aantal количество *数量*"
)
METER = Words(  # readings of an odometer or an hour meter
    "odo(meter|metro)? mileage meter_reading hour_?meter smu (engine|operating|running|flight)_(hours|hrs) "
    "*zählerstand kilometer* kilométrage kilometraje quilometragem km_?stand betriebsstunden hor[ií]metro horómetro "
    "compteur пробег *里程*"
)
TIME = Words(
    "times? age k?hours? hrs? h days minutes seconds weeks months years miles km cycles ft uptime runtime *zeit "
    "*stunden tage durée temps heures jours tiempo horas días tempo uren время часы наработка *时间* *小时*"
)
CUMULATIVE = Words("cum cumul* cumsum cfc running to_date ytd kum kumul* ac+umul* накоп* *累计* *累積*")

# Headers that name something else.
# Words for an identifier. The lookbehinds admit "assetid", but not "valid", "fluid", "acid", "paid" and the like.
_NUMBER = (
    "ids? no nr nro num number numero nummer index idx serial sn row key code ref reference seq код номер "
    "[a-z]+(?<!val)(?<!flu)(?<!ac)(?<!pa)(?<!liqu)(?<!gr)(?<!hum)(?<!sol)(?<!rap)id [a-z]+(num|nr|nummer|number) "
    "*编号 *单号 *番号 codigo cod"
)
_ENDS_IN_NUMBER = Words(f"({'|'.join(_NUMBER.split())})$")
_BEGINS_WITH_NUMBER = Words("^(id|no|nr|nro|num|numero|codigo|cod|номер|код)")
_DOCUMENT = Words(  # the number of a work order or ticket; "Unnamed: 0" is an index that pandas wrote
    "(work_?|service_|repair_)?order wo notification ticket issue case claim request job invoice "
    "auftrag meldung ordre avis ot os orden ordem aviso nota chamado folio заявка unnamed_\\d+"
)
_MACHINE = (
    "unit machine asset equipment equip equ eqp eq engine aircraft tail vehicle vin truck bus car plate registration "
    "serial system pump device turbine compressor server host node subject item tag fleet motor "
    "anlage maschine gerät fahrzeug pumpe kennzeichen équipement véhicule matériel equipo máquina vehículo activo "
    "unidad equipamento ativo veículo macchina оборудование агрегат станок насос 设备 機器 設備 车辆"
)
_UNIT = Words(  # a machine, with or without a word for its identifier: "pump", "id_equipo", "asset no"
    f"((id|no|nr|num|numero|codigo|cod)_(d[aeo]l?_)?)?({'|'.join(_MACHINE.split())})n?"
    "(_?(id|no|nr|num|number|nummer|name|code|tag|serial|serial_(no|number)|编号|名称))?"
)
_UNIT_OR_PART = Words("system item subject tag motor engine fleet")
DETAIL = Words(  # numbers that describe one failure or its repair: cost, priority, downtime
    "*costs? price amount eur usd priority prio* severity points votes watchers *downtime down_time duration labou?r "
    "m?ttr (repair|response|resolution|restore|stop|outage|wait*|lead|work)_(time|hours|hrs|minutes|days) delay "
    "to_(repair|restore|resolve|fix) spent estimate* *kosten *dauer ausfallzeit stillstand* coût arrêt costo coste "
    "custo parada duración duração стоимость простой *停机*"
)
READING = Words(  # rates, ratios and sensor readings: numbers that are neither counts nor times
    "rate ratio percent* pct share availability reliability oee temp temperature pressure speed "
    "vibration level mean avg"
)
# "No. of failures" and "n_failures" are counts, though they begin like an identifier.
_HOW_MANY = Words("^(no|nr|num|number|numero)_of ^(n|nb|num|no|nr|numero|nombre)_(de_)?\\w+s$")
# Words that a header of counts may hold without naming what is counted.
_NUMBER_WORDS = Words("counts? anzahl number total cum* running daily weekly monthly of per day week month year")
PROSE = Words(  # free text, or the part or cause of a failure
    "*description desc text *text summary comments? remarks? notes? title subject parts? components? item repair "
    "cause problem symptom *teil beschreibung bemerkung pièce pieza peça descripción descrição"
)
WORK_TYPE = Words(
    "(work|order|wo|job|notification|notifictn|issue|ticket|maintenance|maint|activity|task|request)_?(type|class) "
    "auftragsart meldungsart auart qmart vorgangstyp (tipo|type)_(d[aeo]?_)?(mant*|manut*|maint*|ord*|interv*|ot|os)"
)
CATEGORY = Words(
    "*type category class classifica* kind tracker art typ tipo nature activity work resolution reason action "
    "*kategorie categor[ií][ae] soort rodzaj тип вид *类型"
)

# Headers of dates, from the likeliest date of a failure to the least.
FAILED_AT = Words(
    "fail* fault* malf* breakdown* incident* occur* down outage* trip* event *ausfall* *störung* stör* panne* "
    "défaillance* falla fallo avería falha avaria ocorrência guasto storing ausvn отказ* *故障*"
)
REPORTED_AT = Words(
    "report* creat* open* logged raised submit* notif* detect* claim* request* erstell* *meld* angelegt erfass* "
    "création créé signal* déclar* cread* creación apertura abertura criad* criação erdat qmdat"
)
BEGAN_AT = Words("*start* *begin* from von début inicio начал* *开始*")
RESTORED_AT = Words(
    "*end ended *ende ausbs *finish* restor* repaired fixed recover* up back return* to until bis wieder* behoben fin "
    "rétabli* remise fim término окончан* *结束* *恢复*"
)
# The part of PAPERWORK_AT that may also mark the end of an outage.
RESOLVED_AT = Words("clos* resol* complet*")
PAPERWORK_AT = Words(  # administrative dates, such as when a ticket was due, changed or closed
    "clos* resol* complet* updat* modif* chang* due target* targ* sched* plan* requir* export* print* viewed paid "
    "publi* review* follow_?up post_?mortem "
    "statusdate status abgeschl* geändert erledigt clôtur* cierre cerrad* fechamento encerr* conclus*"
)
IN_SERVICE_AT = Words(
    "install* in_?service commission* purchas* sale sold deliver* build built manufactur* production "
    "inbetriebnahme* einbau* baujahr kauf* warranty_(start|begin) "
    "mise_en_service achat instalación instalação compra venta venda"
)
TIME_OF_DAY = Words("time clock *uhrzeit zeit heure hora ora tijd t время 时间")

# Headers of a column that marks which rows are failures.
FAILED_FLAG = Words(
    "(is_|has_)?(machine_)?(event|failed|failure|fail|fault|breakdown|broken|observed|dead|died|delta|ausfall|"
    "ausgefallen|panne|défaillance|falla|fallo|avería|falha|guasto|отказ|故障)(_(flag|indicator|ind|observed|y_n))?"
)
SURVIVED_FLAG = Words(
    "(is_|right_)?(censored|suspended|suspension|survived|running|alive|zensiert|censuré|censurado)(_(flag|y_n))?"
)
STATUS = Words(
    "status state event* cens* outcome result f_s zustand ereignis statut état estado evento situação статус"
)

# Values of cells.
YES = Words("1(_0)? true t yes y x ja j oui si sim wahr vrai verdadero verdadeiro да 是")
NO = Words("0(_0)? false f no n nein non não falsch faux falso нет 否")
FAILED = Words(
    "f fail(ed|ure|s)? fault* broken? breakdown down event uncensored exact observed dead ausfall ausgefallen störung "
    "defekt panne défaillance falla fallo avería falha guasto отказ 故障"
)
CENSORED = Words(
    "(right_)?censored cens survived end_of_(observation|test|study|record) still_(running|working) not_failed "
    "no_failure unfailed zensiert censuré censurado"
)
# ENDED and STARTED mark the rows at which a unit's observation ends and starts.
ENDED = Words("end ende fin fim suspended suspension suspendu suspendido suspenso retired decommissioned scrapped")
RUNNING = Words("s c r rc susp ok running working operating operational alive good pass(ed)? in_service none")
STARTED = Words("start begin beginn début inicio installed installation commissioned start_of_observation")
# The states of a ticket, which do not tell whether anything failed.
WORKFLOW = Words("closed? open new done resolved comp(leted?)? in_progress pending approved on_hold cancell?ed")
# Preventive maintenance. The lookbehinds exclude a time such as "3 pm", and negations such as "not planned".
PLANNED = Words(
    "(?<!\\d_)pm ppm pdm preventa?ive préventi* preventiv* predictiv* preditiv* (?<!un_)(?<!non_)(?<!not_)planned "
    "(?<!un_)(?<!non_)(?<!not_)scheduled (?<!no_)(?<!não_)(programad|planificad|planejad)[ao] geplant* vorbeugend* "
    "wartung планов* ппр *保养* *预防*"
)
NO_FAILURE = Words(  # other work that is not a failure, and tickets that were rejected
    "insp inspe[ck]* inspeção routine calibrat* cal lubrica* service overhaul project improvement enhancement "
    "modification story (sub_?)?task epic (new_)?feature(_request)? question documentation "
    "test cancell?ed can rejected duplicate invalid "
    "won_t_(fix|do) wontfix not_a_bug no_fault_found nff false_alarm storniert annulé cancelad[ao] anulad[ao]"
)
NEGATION = Words(
    "^(no|not|non|without|keine?|ohne|sans|pas_de|sin|sem|geen|без|нет) (no|non|not)_(fail*|fault*) ^[无無]*故障*"
)
CORRECTIVE = Words(
    "cm em bd bug defect incident repair emergency unplanned unscheduled corre[ck]?ti* curati* instandsetzung reparatur"
)
NO_UNIT = Words(  # placeholders in a column of units
    "unknown unk unspecified unassigned undefined none null nan n_a na tbd tba other misc* various general dummy x+ "
    "not_(known|specified|assigned|available|applicable|recorded|set) no_(unit|asset|vehicle|equipment) all "
    "unbekannt sonstige* inconnu desconocido desconhecido onbekend"
)


def names_counts(header: str) -> bool:
    """Whether the header names a count, as "failures", "no. of stops" and "failures per month" do.

    "Hours between failures" and "repair cost" do not. A word for time rules out a count, unless a count is followed
    by "per".
    """
    if any(other.found_in(header) for other in (GAPS, METER, DETAIL, READING)):
        return False
    before_per, per, _ = words.plain_words(header).partition(" per ")
    if per and COUNTS.found_in(before_per):
        return True
    return not TIME.found_in(header) and (COUNTS.found_in(header) or _HOW_MANY.found_in(header))


def names_failure_counts(header: str) -> bool:
    """Whether it names a count of failures, or a bare "count". "Block count" and "n_blocks" count something else."""
    is_bare = not _NUMBER_WORDS.removed_from(header)
    return names_counts(header) and (is_bare or OF_FAILURES.found_in(header))


def names_time(header: str) -> bool:
    """Whether the header names a unit's operating time or usage, and not the time spent on its repair."""
    return (TIME.found_in(header) or METER.found_in(header)) and not DETAIL.found_in(header)


def names_identifier(header: str) -> bool:
    if _HOW_MANY.found_in(header) or words.DATE.found_in(header):
        return False
    return _ENDS_IN_NUMBER.found_in(header) or _BEGINS_WITH_NUMBER.found_in(header) or _DOCUMENT.match(header)


def may_name_parts(header: str) -> bool:
    """Whether the header could name either units or their parts: "system" may list machines, or "brakes"."""
    return _UNIT_OR_PART.match(header)


def names_unit(header: str) -> bool:
    return _UNIT.match(header)


def names_period(header: str) -> bool:
    """Whether the header names a calendar period, as "week" and "month no." do, but not "failures per week"."""
    periods = (words.DAY, words.WEEK, words.MONTH, words.QUARTER, words.YEAR, words.PERIOD)
    return any(period.match(header) or period.match(_ENDS_IN_NUMBER.removed_from(header)) for period in periods)
