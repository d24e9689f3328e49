"""The headers and values that are particular to life data."""

from relicli.reading.words import Words

AGE = Words("age life lifetime lives ttf to_fail* in_service survival lebensdauer alter âge edad idade")
TIME_TO_FAILURE = Words("m?ttf to_fail*")
LAST_GOOD = Words("last_(good|ok|working|inspect*|seen_(good|ok|working))")
GROUP_SIZE = Words(
    "counts? n (number|num|no)(_of_(units|parts|items)|_in_state)? quantity qty freq(uency)? units parts weight "
    "anzahl menge quantité cantidad quantidade"
)
SHIPPED = Words(
    "ship* sold sales qty quantity volume produced production built installed delivered units population "
    "verkauft geliefert stück* vendus ventes vendid* ventas vendas"
)
ENTERED = Words(
    "install* in_?service commission* purchas* sales? sold ship* deliver* activat* deploy* fitted "
    "build built manufactur* production warranty_(start|begin) "
    "inbetriebnahme* einbau* *kauf* liefer* mise_en_service achat vente instalación instalação compra venta venda"
)
RETURNED = Words(
    "return* fail* claim* rma replaced removed removal broke* died ausfall* rückgabe* reklam* retour* panne "
    "devol* falla fallo falha"
)

# Statuses.
FAILED = Words("returned claimed died replaced")
RUNNING = Words(
    "s c r rc right susp suspended suspension suspendu suspendido suspenso ok running working operating operational "
    "alive good active in_service in_use in_operation survivor surviving läuft in_betrieb en_service"
)
STILL_IN_SERVICE = Words("s c right susp suspended suspension running alive in_service survivor surviving")
REMOVED = Words(
    "removed retired withdrawn decommissioned scrapped lost disposed discarded sold out_of_service "
    "ausgebaut stillgelegt verschrottet retiré retirado"
)
