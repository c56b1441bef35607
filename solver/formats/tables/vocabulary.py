"""What people call columns and sheets, in English, Portuguese, Spanish, German and French."""

import re
from collections.abc import Iterable
from functools import lru_cache

from solver.formats.text import word_key, words
from solver.formats.values import unit_named

# For each role, tiers of names: a column named in an earlier tier beats one in a later tier.
_NAMES = {
    "job": (
        "job,jobs,trabalho,trabajo,auftrag,travail,工件,作业",
        "work order,production order,shop order,manufacturing order,sales order,wo,"
        "ordem de producao,ordem de fabricacao,ordem de servico,orden de trabajo,"
        "orden de produccion,orden de fabricacion,fertigungsauftrag,auftrags,"
        "ordre de fabrication,of,pedido,commande,encomenda,routing,lot,lote,batch,订单",
        "order,ordem,orden,ordre",
        "part,product,item,article,peca,produto,pieza,producto,articulo,teil,teile,artikel,"
        "produkt,werkstuck,piece,produit,project",
        "task,tarefa,tarea,tache,aufgabe,j",
    ),
    "machine": (
        "machine,machines,maquina,maquinas,maschine,maschinen,机器,机器类型,设备",
        "resource,workstation,station,equipment,recurso,equipamento,equipo,estacion,posto,puesto,"
        "posto de trabalho,puesto de trabajo,arbeitsplatz,ressource,anlage,poste,"
        "poste de travail,poste de charge,mach,mc",
        "work centre,work center,wc,centro de trabalho,centro de trabajo,centre de travail,"
        "centre de charge,department,subdivision,departamento,setor,seccion,abteilung,atelier,"
        "cell",
        "m,r",
    ),
    "duration": (
        "duration,durations,processing time,processing times,process time,proc time,"
        "operation time,op time,duracao,duracion,dauer,duree,tempo de processamento,"
        "tiempo de proceso,tiempo de procesamiento,tempo de operacao,tiempo de operacion,"
        "bearbeitungszeit,bearbeitungsdauer,temps de traitement,temps operatoire,temps d'usinage,"
        "加工时间,工时",
        "time,times,run time,machining time,machine time,total time,std time,standard time,tempo,"
        "tempos,tiempo,tiempos,zeit,zeiten,laufzeit,temps,processing,dur,pt,时间",
        "t,p,d,length,work",
    ),
    "unit_time": (
        "unit time,time per unit,time per piece,time per part,piece time,cycle time,"
        "run time per unit,per unit,per piece,time unit,time piece,time pc,each,tempo unitario,"
        "tempo por peca,tempo por unidade,tempo de ciclo,tiempo unitario,tiempo por pieza,"
        "tiempo por unidad,tiempo de ciclo,stuckzeit,stueckzeit,zeit pro stuck,zeit je stuck,"
        "taktzeit,te,temps unitaire,temps par piece,temps de cycle,unit duration,"
        "duration per unit",
    ),
    "quantity": (
        "quantity,qty,pieces,pcs,units,order quantity,order qty,lot size,batch size,quantidade,"
        "qtd,qtde,cantidad,cant,menge,anzahl,stuckzahl,stueckzahl,losgrosse,quantite,qte,数量",
    ),
    "step": (
        "step,sequence,seq,op seq,operation sequence,operation order,position,pos,passo,etapa,"
        "paso,sequencia,secuencia,schritt,arbeitsschritt,reihenfolge,folge,etape,工序",
        "operation,op,oper,operacao,operacion,arbeitsgang,arbeitsgangs,vorgang,vorgangs,avo,"
        "phase,fase,stage,o",
        "task,tarefa,tarea,tache,order,ordem,orden,ordre",
    ),
    "start": (
        "start,start time,begin,inicio,comienzo,beginn,anfang,startzeit,debut,plan start",
        "start date,planned start,starts,started,from,von,data de inicio,data inicio,"
        "fecha de inicio,fecha inicio,hora de inicio,date de debut,heure de debut",
    ),
    "end": (
        "end,end time,finish,finish time,completion,completion time,fim,termino,fin,ende,endzeit",
        "end date,finish date,planned end,ends,stop,to,bis,data de fim,data fim,fecha de fin,"
        "fecha fin,hora de fin,date de fin,heure de fin",
    ),
    "family": (
        "family,setup family,product family,setup group,familia,familie,rustfamilie,rustgruppe,"
        "famille",
    ),
    "release": (
        "release,release date,release time,ready,ready time,ready date,available,available from,"
        "arrival,arrival time,earliest start,liberacao,data de liberacao,liberacion,"
        "fecha de liberacion,freigabe,freigabedatum,disponibilite,date de disponibilite,"
        "disponible",
    ),
    "due": (
        "due,due date,due time,deadline,delivery,delivery date,prazo,entrega,data de entrega,"
        "prazo de entrega,fecha de entrega,fecha limite,vencimiento,plazo,termin,liefertermin,"
        "fallig,falligkeit,falligkeitsdatum,echeance,date d'echeance,date de "
        "livraison,delai,交货期",
    ),
    "weight": (
        "weight,peso,gewicht,gewichtung,poids,ponderation",
        "priority,prio,prioridade,prioridad,prioritat,priorite",
    ),
    "pinned_machine": ("pinned machine",),
    "pinned_start": ("pinned start",),
    "work_centre": (
        "work centre,work center,group,centro de trabalho,centro de trabajo,arbeitsplatzgruppe,"
        "maschinengruppe,centre de travail,centre de charge",
    ),
    "calendar": ("calendar,calendario,kalender,calendrier",),
    "day": ("day,days,weekday,dia,dias,tag,wochentag,jour",),
    "from": (
        "from,from family,de,desde,von,du",
        "start,begin,inicio,beginn,debut",
    ),
    "to": (
        "to,to family,ate,para,a,hasta,bis,nach,au,vers",
        "end,until,fim,fin,ende",
    ),
    "unit": ("unit,time unit,unidade,unidad,einheit,unite",),
    "now": ("now,agora,ahora,jetzt,maintenant",),
    "name": ("name,nome,nombre,nom",),
}
_TIERS = {role: [words(tier) for tier in tiers] for role, tiers in _NAMES.items()}
_SHEET_NAMES = {
    "Operations": words("operations,operacoes,operaciones,arbeitsgange,vorgange,routings"),
    "Jobs": words("jobs,orders,trabalhos,ordens,pedidos,trabajos,ordenes,auftrage,commandes"),
    "Machines": words("machines,resources,maquinas,recursos,maschinen,ressources"),
    "Setups": words("setups,setup,changeovers,preparacoes,preparaciones,rustzeiten,reglages"),
    "Shifts": words("shifts,calendars,turnos,schichten,horaires"),
    "Downtime": words("downtime,downtimes,paradas,paros,stillstand,ausfallzeiten,arrets"),
    "Plan": words("plan,plano"),
}
TOTALS = words(
    "total,totals,grand total,subtotal,sum,soma,suma,total geral,summe,gesamt,somme,totaux,合计"
)
ORDER_WORDS = _TIERS["job"][2]  # these mean a job or a position, and only the values can tell
_FILLERS = "id|ids|no|nr|num|number|nummer|numero|name|nome|nombre|nom|code|codigo|index|idx|n"
_AFFIX = re.compile(rf"^(?:{_FILLERS})(?:de|da|do|du|d)?|(?:{_FILLERS})$")
_NOT_LEADING_UNITS = ("std", "hora", "heure")
_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_PER_PIECE = re.compile(
    r"(/|\b(per|por|pro|je|par) )\s*(un|pc|pi[eè]ce|part|pe[cç]a|pieza|stk|st[uü]e?ck)",
    re.IGNORECASE,
)


def _parts(header: str) -> list[str]:
    return re.findall(r"[^\W\d_]+['’]?", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))


def _is_unit(parts: list[str], index: int) -> bool:
    """Leading words such as "D", "Std" and "Hora de" are not units, nor is the French "d'"."""
    word = parts[index].casefold()
    misleads = word[-1] in "'’" or (index == 0 and (len(word) == 1 or word in _NOT_LEADING_UNITS))
    return not misleads and unit_named(word) is not None


@lru_cache(maxsize=4096)
def header_unit(header: str) -> str | None:
    """Return the unit of "Time (min)", "duration_h" or "Hours"."""
    parts = _parts(header[:100])
    return next((unit_named(part) for i, part in enumerate(parts) if _is_unit(parts, i)), None)


@lru_cache(maxsize=4096)
def tier(header: str, role: str) -> int | None:
    """Return how well a header names a role, 0 being best, or None if it does not."""
    header = header[:100]
    if _PER_PIECE.search(header):
        is_time = header_unit(header) or mentions(_PER_PIECE.sub(" ", header), "duration")
        return 0 if role == "unit_time" and is_time else None
    bare = _BRACKETS.sub("", header)
    keys = [word_key(bare), _AFFIX.sub("", word_key(bare))]
    if header_unit(bare):
        parts = _parts(bare)
        rest = [
            p for i, p in enumerate(parts) if not _is_unit(parts, i) and p not in ("in", "em", "en")
        ]
        keys += [word_key("".join(rest)), word_key("".join(rest)) + "time"]
        if role == "machine":  # "Machine hours" is a time
            return None
    return next((rank for rank, names in enumerate(_TIERS[role]) if names.intersection(keys)), None)


def is_unit_label(text: str) -> bool:
    """Could this stand in a row of units under the headers, as "min", "(pcs)" or "-" do?"""
    return bool(unit_named(text) or re.fullmatch(r"[-#]|[(\[]\D*[)\]]", text))


def role_of(header: str, roles: Iterable[str]) -> str | None:
    """Return the role that a header names best, if it names any."""
    ranks = {role: rank for role in roles if (rank := tier(header, role)) is not None}
    return min(ranks, key=ranks.__getitem__, default=None)


def names_numbered(header: str, role: str) -> bool:
    """Is this a header such as "Machine 3" or "Op 2 time", for the role?"""
    parts = [part for part in re.split(r"\d+", header[:100]) if word_key(part)]
    return bool(parts) and tier(parts[-1], role) is not None


def mentions(title: str, role: str) -> bool:
    """Does a title such as "Machines sequence" have a word for the role?"""
    parts = [title, *re.findall(r"[^\W\d_]{4,}", title[:100])]
    return any(tier(part, role) in (0, 1) for part in parts)


def sheet_kind(name: str) -> str | None:
    return next((kind for kind, names in _SHEET_NAMES.items() if word_key(name) in names), None)
