"""Recognises currencies by their ISO 4217 codes, their symbols and their names."""

import re

from pfscm_engine.data.parsing.names import fold

# SSP and MOP are left out, since they are fertilizers here. KGS is kilograms, and ALL, CUP and TOP are mostly words.
_CODES = """aed afn amd ang aoa ars aud awg azn bam bbd bdt bgn bhd bif bmd bnd bob brl bsd btn bwp byn bzd cad cdf chf
clp cny cop crc cve czk djf dkk dop dzd egp ern etb eur fjd fkp gbp gel ghs gip gmd gnf gtq gyd hkd hnl htg huf idr ils
inr iqd irr isk jmd jod jpy kes khr kmf kpw krw kwd kyd kzt lak lbp lkr lrd lsl lyd mad mdl mga mkd mmk mnt mru mur mvr
mwk mxn myr mzn nad ngn nio nok npr nzd omr pab pen pgk php pkr pln pyg qar ron rsd rub rwf sar sbd scr sdg sek sgd shp
sle sos srd stn svc syp szl thb tjs tmt tnd try ttd twd tzs uah ugx usd uyu uzs ves vnd vuv wst xaf xcd xcg xof xpf yer
zar zmw zwg"""
_SYMBOLS = """$ dollar dollars dólar dólares دلار دولار долл=usd cad aud nzd sgd hkd twd mxn ars clp cop brl uyu dop
us$ 美元=usd; r$ reais=brl; a$ au$=aud; c$ ca$=cad nio; nz$=nzd; hk$=hkd; mx$=mxn; nt$=twd; s$=sgd; s/=pen; e£=egp
€ euro euros евро یورو 欧元=eur; £=gbp egp; ¥=jpy cny; 元 yuan rmb 人民币=cny; 円 yen=jpy; ₩ 원=krw; ₽ руб р=rub byn
rial rials riyal riyals ریال=irr sar qar omr yer; toman tomans تومان=toman; dirham dirhams dh dhs درهم=mad aed
₹ rs rupee rupees रु=inr pkr lkr npr; rp rupiah=idr; rm ringgit=myr; ₺ tl lira=try; zł=pln; kč=czk; ft=huf; lei=ron
kr=sek nok dkk isk; fr franc francs=chf xof xaf; cfa fcfa=xof xaf; r rand=zar; ₦ naira=ngn; ksh=kes; birr=etb; лв=bgn
₴ грн=uah; ₸=kzt; ₪=ils; ฿ baht=thb; ₫=vnd; ৳ taka=bdt; ₵=ghs; ₱=php; peso pesos=mxn ars clp cop php uyu dop
dinar dinars دینار=dzd tnd iqd jod kwd rsd; جم=egp; رس=sar; دإ=aed; دم=mad; دت=tnd; دج=dzd"""

CURRENCIES = {code: frozenset([code]) for code in _CODES.split()} | {
    fold(word): frozenset(entry.partition("=")[2].split())
    for entry in re.split("[;\n]", _SYMBOLS)
    for word in entry.partition("=")[0].split()
}
"""The codes that each folded word may stand for."""
_DOLLAR_PREFIXES = "|".join(word[:-1] for word in CURRENCIES if word.endswith("$") and word != "$")
WORD = rf"(?:{_DOLLAR_PREFIXES})\$|[^\W\d_]+|[^\s\w\-.,'·×*:]"
"""The pattern of one word or symbol, in folded text."""


def is_foreign(word: str, currency: str) -> bool:
    """Returns whether a folded word cannot stand for `currency`, the Currency in Settings. A blank one allows any."""
    own = re.findall(WORD, fold(currency).replace(".", "")) + fold(currency).split()
    meanings = [CURRENCIES.get(part, frozenset()) for part in own]
    return bool(own) and word not in own and not any(CURRENCIES.get(word, frozenset()) & codes for codes in meanings)
