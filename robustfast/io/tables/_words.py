"""The one table of vocabulary: each idea that a header or a cell can express, and its spellings.

Spellings are compared without case, accents, spaces or punctuation. They are in English, German,
French, Spanish, Portuguese, Italian, Korean and Chinese, in that order. A key of several words
means all of them, and a key that is empty means nothing.
"""

HEADERS = {
    "": "of, the, in, s, value, required, req, needed, immediate, direct, der, des, de, du, la, le,"
    " en, del, el, da, do, em, di, della, valeur, valor, valore, wert, immédiats, inmediata,"
    " inmediatas, imediatas, 값, 치, 值, 的",
    # What a row is called.
    "id": "id, ids, identifier, kennung, identifiant, identificador, 아이디, 标识号",
    "number": "no, nr, num, number, #, nummer, n, numéro, 번호, 编号, 序号",
    "code": "code, key, código, codice, 코드, 代码, 编码",
    "unique": "unique, uid",
    "name": "name, names, bezeichnung, namen, nom, noms, libellé, nombre, nombres, nome, nomes,"
    " nomi, 이름, 명, 명칭, 名称",
    "title": "title, titel, titre, título, titolo, 제목",
    "description": "description, desc, beschreibung, descripción, descrição, descrizione, 설명,"
    " 내용, 描述, 说明",
    "activity": "activity, activities, aktivität, tätigkeit, activité, actividad, atividade,"
    " attività, 활동, 공정, 活动, 工序",
    "task": "task, tasks, vorgang, aufgabe, tâche, tâches, tarea, tarefa, compito, 작업, 任务,"
    " 工作, 作业",
    "job": "job, jobs, intervention, intervento",
    "workorder": "work order, wo, arbeitsauftrag, ordre de travail, orden de trabajo,"
    " ordem de serviço, ordine di lavoro, 작업지시, 工单",
    "order": "order, auftrag, bestellung, commande, pedido, orden, ordem, encomenda, ordine, 주문,"
    " 订单",
    "item": "item, artikel, article, artículo, articolo, 품목",
    "line": "line, position, pos, ligne, línea, linha, riga, 行号",
    "part": "part, parts, component, components, teil, bauteil, pièce, composant, pieza,"
    " componente, peça, pezzo, 부품, 零件",
    "node": "node, knoten, nœud, noeud, nodo, 노드, 节点",
    "trip": "trip, journey, route, fahrt, trajet, viaje, viagem, viaggio, 行程",
    # Links.
    "predecessor": "predecessor, predecessors, pred, preds, prerequisite, prerequisites, depends,"
    " needs, requires,"
    " depends on, dependency, dependencies, preceded by, blocked by, vorgänger, vorgaenger,"
    " prédécesseur, prédécesseurs, antécédent, antécédents, antériorité, antériorités,"
    " tâches antérieures, predecesor, predecesora, predecesores, predecesoras, precedente,"
    " precedentes, precedencia, precedencias, dependencias, depende de, predecessora,"
    " predecessoras, predecessores, predecessore, predecessori, precedenti, precedenze, 선행, 前置,"
    " 紧前, 先行",
    "after": "after",
    "any": "any, any one, one of, either, or, oder, ou",
    "successor": "successor, successors, succ, succs, followed by, nachfolger, successeur,"
    " successeurs, sucesor, sucesora, sucesores, sucesoras, sucessora, sucessoras, sucessores,"
    " successore, successori, 후행, 후속, 后续, 紧后",
    "blocks": "blocks",
    "link": "link, links, relation, relationship, rel, beziehung, anordnungsbeziehung, verknüpfung,"
    " lien, liaison, relación, vínculo, relação, ligação, relazione, legame, 관계, 关系",
    "type": "type, kind, typ, art, tipo, 유형, 종류, 类型",
    "lag": "lag, lags, lead lag, lag lead, wait, waiting, zeitabstand, wartezeit, décalage,"
    " attente, posposición, desfase, espera, defasagem, latência, attesa, 대기, 延隔, 滞后",
    "delay": "delay, lead, offset, gap, overlap, verzögerung, retard, retraso, atraso, ritardo,"
    " 지연, 延迟",
    "from": "from, source, origin, init, src, tail, von, quelle, origine, depuis, desde, origen,"
    " origem, 출발, 起点",
    "to": "to, target, destination, term, dst, head, nach, bis, ziel, vers, hasta, destino, para,"
    " destinazione, 도착, 终点",
    "via": "via, waypoint, waypoints, stopover",
    "direction": "direction, directed, bidirectional, two way, one way, both ways",
    "first": "first, left",
    "second": "second, right",
    "last": "last",
    "partner": "partner, compatible with",
    # Ranges.
    "low": "lower, low, min, minimum, minimal, minimale, shortest, lo, lb, kürzeste, mindest,"
    " mínimo, mínima, 최소, 최단, 最小, 最短",
    "high": "upper, high, max, maximum, maximal, maximale, longest, hi, ub, längste, höchst,"
    " máximo, máxima, massimo, massima, 최대, 최장, 最大, 最长",
    "optimistic": "optimistic, opt, best, best case, optimistisch, optimistische, optimistischer,"
    " optimiste, optimista, otimista, ottimistico, ottimistica, ottimista, 낙관, 낙관적, 乐观,"
    " 最乐观",
    "pessimistic": "pessimistic, pess, worst, worst case, pessimistisch, pessimistische,"
    " pessimistischer, pessimiste, pesimista, pessimista, pessimistico, pessimistica, 비관, 비관적,"
    " 悲观, 最悲观",
    "likely": "likely, most likely, most probable, probable, ml, realistic, wahrscheinlich,"
    " wahrscheinliche, wahrscheinlichste, realistisch, realistische, plus probable, más probable,"
    " provável, mais provável, probabile, più probabile, 최빈, 最可能",
    "estimate": "estimate, estimated, est, expected, schätzung, geschätzte, erwartete, estimée,"
    " estimation, estimado, estimada, esperado, esperada, stimata, stima, 예상, 추정, 预计, 估计",
    "planned": "planned, plan, original, orig, fixed, scheduled, geplante, geplanter, prévue,"
    " prévu, previsto, prevista, 계획, 计划",
    "remaining": "remaining, rem",
    "bound": "bound",
    "spread": "spread, uncertainty, variation, tolerance, range, plus, minus, ±",
    # What is measured.
    "duration": "duration, dur, dauer, durée, duración, duração, durata, 기간, 소요, 工期, 持续,"
    " 历时",
    "time": "time, t, travel time, zeit, temps, tiempo, tempo, 시간, 时间",
    "length": "length, länge, longueur, longitud, comprimento, lunghezza, 길이, 长度",
    "distance": "distance, entfernung, distancia, distanza, 거리, 距离",
    "cost": "cost, kosten, coût, coste, costo, custo, 비용, 成本",
    "profit": "profit, revenue, price, benefit, income, resale, erlös, gewinn, preis, revenu, prix,"
    " ingreso, precio, beneficio, receita, preço, lucro, ricavo, prezzo, 수익, 가치, 收益, 价值",
    "removal": "removal, disassembly, demontage, démontage, desmontaje, desmontagem, smontaggio,"
    " 분해, 拆卸",
    "weight": "weight, gewicht, poids, peso, 중량, 무게, 重量",
    "quantity": "quantity, qty, menge, quantité, qté, cantidad, quantidade, qtd, quantità, 수량,"
    " 数量",
    "amount": "amount, tonnage, volume, demand, bedarf, demanda, 물량",
    "size": "size, stärke, größe, taille, tamaño, tamanho",
    "work": "work, working, effort, workload, labour, labor, arbeit, aufwand, travail, charge,"
    " trabajo, esfuerzo, trabalho, esforço, lavoro, 공수, 작업량, 工作量",
    "man": "man, person, mann, personen, homme, hombre, homem, uomo, 인",
    "man hours": "mh, mhrs, hh, 工时",
    "man days": "md, 人天, 人日, 工日",
    "crew": "crew, people, persons, men, workers, headcount, manning, staff, team size, mannschaft,"
    " mitarbeiter, effectif, équipe, personnes, cuadrilla, personas, pessoas, squadra, persone,"
    " 인원, 人数",
    "load": "load, base load, committed",
    "unit": "unit, units, uom, un, unit of measure, einheit, unité, unidad, unidade, unità, 단위,"
    " 单位",
    "total": "total, totals, sum, subtotal, grand total, summe, gesamt, zwischensumme, gesamtsumme,"
    " sous-total, somme, suma, soma, totale, subtotale, 합계, 소계, 총계, 合计, 小计, 总计",
    "trade": "trade, trades, craft, crafts, discipline, disciplines, skill, skills, gewerk, métier,"
    " oficio, especialidad, especialidade, mestiere, 직종, 工种",
    "resource": "resource, resources, assignments, ressource, ressourcen, ressources, recurso,"
    " recursos, risorsa, risorse, 자원, 资源",
    "craftsman": "mechanic, mechanics, mechanical, mech, fitter, fitters, pipefitter, pipefitters,"
    " millwright, millwrights, welder, welders, welding, electrician, electricians, electrical,"
    " elec, instrument, instrumentation, inst, civil, scaffolder, scaffolders, rigger, riggers,"
    " insulator, insulators, painter, painters, plumber, plumbers, carpenter, carpenters, mason,"
    " boilermaker, boilermakers, inspector, inspectors, operator, operators, technician,"
    " technicians, labourer, labourers, laborer, laborers, helper, helpers, mechaniker, schlosser,"
    " schweißer, elektriker, gerüstbauer, mécanicien, mécaniciens, soudeur, soudeurs, électricien,"
    " électriciens, mecánico, mecánicos, mecânica, soldador, soldadores, soldagem, electricista,"
    " electricistas, eletricista, elétrica, caldeiraria, meccanico, meccanici, saldatore,"
    " saldatori, elettricista, elettricisti, 기계공, 용접공, 전기공, 배관공, 钳工, 焊工, 电工",
    "priority": "priority, prio, rank, risk, criticality, score, priorität, priorité, prioridad,"
    " prioridade, 우선순위, 优先级",
    # Dates.
    "slack": "slack, float, puffer, pufferzeit, marge, holgura, folga, 여유, 时差",
    "pinned": "pinned, pin, locked, frozen, must start, must start on, fixiert, figé, fijado,"
    " fixado, 고정, 固定",
    "date": "date, datum, termin, fecha, data, 날짜, 일자, 日期",
    "start": "start, begin, anfang, beginn, début, inicio, comienzo, inizio, 시작, 开始",
    "finish": "finish, end, ende, fin, fim, término, fine, 종료, 완료, 结束, 完成",
    "early": "early, frühester, frühestes, au plus tôt, temprano, más temprano, mais cedo,"
    " al più presto, 最早",
    "late": "late, spätester, spätestes, au plus tard, tardío, más tardío, mais tarde,"
    " al più tardi, 最晚, 最迟",
    "earliest": "earliest",
    "latest": "latest",
    "window": "window",
    "release": "release, ready, not before, freigabe",
    "due": "due, deadline, fällig, frist, stichtag, échéance, date limite, vencimiento,"
    " fecha límite, prazo, scadenza, 마감, 기한, 납기, 截止",
    # The outline, and a row's state.
    "wbs": "wbs, psp, edt, eap",
    "outline": "outline, gliederung, hiérarchique, esquema, estrutura de tópicos, struttura, 개요,"
    " 大纲",
    "level": "level, ebene, niveau, nivel, livello, 수준, 级别",
    "parent": "parent, übergeordnet, padre, pai, 상위, 上级",
    "summary": "summary, is summary, sammelvorgang, récapitulative, resumen, resumo, riepilogo,"
    " 요약, 摘要",
    "active": "active, is active, enabled, include, included, compatible, aktiv, actif, activo,"
    " activa, ativo, ativa, attivo, attiva, 활성, 启用",
    "inactive": "inactive, disabled, exclude, excluded, cancelled, canceled, inaktiv, inactif,"
    " inactivo, inativo, inattivo, 비활성",
    "mandatory": "mandatory, hazardous, must, pflicht, obligatoire, obligatorio, obrigatório,"
    " obbligatorio, 필수, 必须",
    "complete": "complete, completed, progress, abgeschlossen, achevé, completado, concluída",
    "mode": "mode",
    # Letters, and short words that are run together with others.
    **{letter: letter for letter in "ablmopu"},
    "to node": "tonode, toid",
    "to date": "todate, today",
    "order a": "ordera, orderaid, orderida, ida, itema",
    "order b": "orderb, orderbid, orderidb, idb, itemb",
}

UNITS = {
    "seconds": "s, sec, secs, second, sekunden, secondes, segundos, secondi, 초, 秒",
    "minutes": "min, mins, minute, minuten, minutos, minuti, 분, 分钟",
    "hours": "h, hr, hrs, hour, mh, std, stunde, stunden, heure, heures, hora, horas, ora, ore,"
    " 시간, 小时, 工时",
    "days": "d, dy, dys, day, md, pd, wd, tag, tage, tagen, j, jour, jours, día, días, giorno,"
    " giorni, g, gg, 일, 일수, 天, 日, 天数, 工作日, 个工作日",
    "shifts": "shift, schicht, schichten, turno, turnos, turni, 교대, 班次",
    "weeks": "w, wk, wks, week, woche, wochen, kw, sem, semaine, semaines, semana, semanas,"
    " settimana, settimane, 주, 周",
    "months": "mo, mon, mons, month, monat, monate, mois, mes, meses, mese, mesi, 개월, 个月",
    "t": "tonne, tonnes, tonnen, toneladas, tonnellate, 톤, 吨",
    "tons": "ton",
    "kg": "kgs, kilograms, 公斤, 千克",
    "%": "percent, pct, prozent, porcentaje",
}
UNITS_ONLY_APART = "s, second, w, j, g, gg, kw, mo, mon, pd, wd, std, sem, tag, ore, ora, mes, ton"
"""These are also words or initials, so in a header they are units only in brackets."""

CELLS = {
    "yes": "yes, y, true, 1, x, on, active, ja, wahr, oui, vrai, sí, verdadero, sim, verdadeiro,"
    " vero, 예, 是",
    "no": "no, n, false, 0, off, inactive, nein, falsch, non, faux, falso, não, 아니요, 아니오, 否",
    "nothing": "none, na, null, nan, keine, aucun, aucune, ninguna, ninguno, nenhuma, nenhum,"
    " nessuno, nessuna, 없음, 无",
    "and": "and, und, et, e",
    "or": "or, oder, ou, o",
    "FS": "fs, pr fs, finish to start, finish start, end to start, ea, ende anfang, fd,"
    " fin à début, fc, fin a comienzo, ti, fi",
    "SS": "ss, pr ss, start to start, start start, aa, anfang anfang, dd, début à début, cc, ii",
    "FF": "ff, pr ff, finish to finish, finish finish, end to end, ee, ende ende, fin à fin, tt",
    "SF": "sf, pr sf, start to finish, start finish, start to end, ae, anfang ende, df, cf, it, if",
    "summary": "summary, wbs summary, wbs, summary task",
    "level of effort": "level of effort, loe, hammock",
    "manual": "manually scheduled, manual",
}
