"""What exports call things. A tuple runs from the words that say most to those that say least.

A word that is missing here costs a question or a guess by content. A word that means two things
costs a wrong guess, so it is left out.
"""

from telrel_core import Words

STARTS = (
    Words(
        "start* begin* began onset down went_down from since inicio inizio debut *beginn anfang "
        "von desde dal van fran fra od borjan alku* poczatek rozpoczec* zacatek baslangic* "
        "baslama* mulai начал* початок *开始* *開始* *시작* *بداية* *البدء*"
    ),
    Words(
        "raise* occur* first_occur* open opened failed fault_time failure_time outage_time "
        "apertura abertura ouverture ouvert* eroffn* aufgetreten caida queda apparition "
        "возникн* открыт* *发生* *発生*"
    ),
    Words("created creation creado criado cree erstellt detect* reported gemeldet создан*"),
)
ENDS = (
    Words(
        "end ended ending endtime enddate stop* finish* until to up back restor* recover* clear* "
        "fin fim fine final termino *ende bis hasta tot eind* slut* slutt* loppu* koniec "
        "zakoncz* konec bitis* selesai restablec* restabelec* normaliza* retabli* ripristin* "
        "wiederherst* entstor* herstel* конец оконч* восстановл* кінець *结束* *恢复* "
        "*終了* *復旧* *종료* *نهاية* *الانتهاء*"
    ),
    Words(
        "resol* resuel* risol* fix fixed repaired soluci* behoben gelost opgelost устран* решен*"
    ),
    Words("close* cierre cerrado fechamento encerra* clotur* chiusura geschlossen закрыт*"),
)
ANY_START = STARTS[0] | STARTS[1] | STARTS[2]
ANY_END = ENDS[0] | ENDS[1] | ENDS[2]
FORESEEN = Words(
    "estimat* expect* planned scheduled due target deadline sla eta etr follow next previst* "
    "estimad* prevu* geplant* voraussicht* планов*"
)
CALENDAR = Words("week month quarter billing contract warranty semana semaine woche")
UPDATED = Words("updat* modif* chang* actualiz* atualiz* aggiorn* geandert aktualis* изменен*")
CLERICAL = UPDATED | Words(
    "ack* notif* filed discover* creat* report* assign* dispatch* respon* arriv* escalat* "
    "receiv* export* insert* logged load* on_site"
)
DURATION = Words(
    "duration downtime down_time outage_time outage_length length ttr time_to_restore "
    "time_to_repair elapsed duracion duracao duree durata *dauer ausfallzeit *duur varaktighet "
    "varighet kesto czas_trwania trvani sure suresi durasi indisponib* длительн* продолжительн* "
    "простой *时长* *历时* *継続時間* *停止時間* *مدة*"
)

TICKETS = (
    Words(
        "ticket* incident* issue case tt trouble outage_ref* incidencia chamado ocorrencia "
        "storungsn* vorgang* arende* zgloszeni* заявк* инцидент* *工单*"
    ),
    Words("id number no nr num numero nummer ref reference folio номер *编号* *番号*"),
)
ELEMENTS = (
    Words(
        "site siteid sitename sitecode station tower mast bts enodeb enb gnodeb nodeb node ne "
        "network_element alarm_source link circuit circuito "
        "sitio sito estacion estacao stazione emplazamiento nodo enlace liaison noeud "
        "standort* knoten netzelement* stacja saha istasyon сайт узел бс станци* объект *基站* "
        "*站点* *网元* *局* *الموقع*"
    ),
    Words(
        "host hostname device equip* element* cell olt dslam router switch asset cmdb_ci ci "
        "configuration_item managed_object dispositivo apparato gerat* celda zelle urzadzeni* "
        "устройств* оборудован* *设备*"
    ),
    Words("service servicio servico servizio dienst monitor"),
)
ANY_ELEMENT = ELEMENTS[0] | ELEMENTS[1] | ELEMENTS[2]
ABOUT_ELEMENTS = Words(
    "of type class* categor* kind count total status state priority severity level owner vendor "
    "model group region tipo typ *typ classe estado тип down downtime impact* affected"
)
USERS = Words(
    "users customers subscribers subs lines clientes clients clienti usuarios utenti utilisateurs "
    "abonados abonnes abbonati assinantes *kunden teilnehmer* anschlusse klanten abonnees kunder "
    "abonnenter asiakka* klient* abonen* abone* musteri* pelanggan абонент* клиент* "
    "*用户* *加入者* *المشتركين*"
)
NOT_A_COUNT = Words("id nr *nummer code minutes min hours percent pct share total base gesamt")
OWNERS = Words("customer client* cliente kunde* account phone msisdn order part")
CAUSES = Words(
    "cause rca reason causa motivo motif *ursache grund oorzaak orsak* arsak* syy przyczyn* "
    "pricina neden* sebep penyebab причин* *原因* *سبب* *السبب*"
)
CATEGORIES = Words("category categoria categorie kategori* event_type fault_type категори*")
REGIONS = Words(
    "region* regiao regio area zone zona market gebiet omrade bolge регион *区域* *地域*"
)
PLANNED = Words(
    "planned scheduled maintenance programad* planificad* planifie* programme* programmat* "
    "geplant* gepland planerad* planowan* planli mantenimiento manutencao wartung планов* *计划*"
)
NEGATED = Words("not non no nao nicht niet ej un unplanned unscheduled lack poor missed")
STATUS = Words("status state estado etat statut stato zustand durum stan статус состояние *状态*")
STILL_OPEN = Words(
    "open active ongoing in_progress abierto abierta aberto ouvert en_cours aperto offen aktiv "
    "pagaende открыт*"
)

DOWN = Words(
    "down raise* set alarm* active fault* problem offline fail* unreachable lost trigger* firing "
    "critical major start* begin* link_down linkdown caido caida alarma inicio activ* attiv* "
    "debut apparition panne guasto *fall gestort storung kommt gekommen aktiv* nere авария "
    "недоступ* *故障* *发生*"
)
UP = Words(
    "up clear* cease* ok normal* resolved restor* recover* online reachable end ended link_up "
    "linkup fin fim fine restablec* retabli* ripristin* disparition arriba behoben geht gegangen "
    "*ende uppe норма восстановл* доступ* *恢复* *正常*"
)
OPENED = Words("new open* assigned in_progress reopen* nuevo abierto ouvert neu offen")
CLOSED = Words("closed cerrado resuelto clos ferme resolu geschlossen gelost")
ALIVE = Words("up alive reachable online available ping status state")

VOID = Words(
    "cancel* duplicate rejected false_alarm false_positive no_fault_found anulad* duplicad* annul* "
    "storniert duplikat отмен*"
)
SEVERITY = Words("severity severidad severite gravita schweregrad level")
SLIGHT = Words("warning minor info information*")
AFFECTING = Words("service_affecting service_impacting traffic_affecting")

OUTAGES = Words(
    "outage* incident* fault* failure* alarm* ticket* downtime interrup* averia* falla* falha* "
    "incidencia* corte* panne* coupure* guast* *storung* *ausfall* storing* avbrott* awari* "
    "ariza* kesinti* gangguan авари* отказ* инцидент* *故障* *障害*"
)
COUNTS = Words("count anzahl cantidad nombre quantidade aantal antal liczba количество")
WINDOWS = Words("window* maintenance mantenimiento manutencao *wartung* ventana* janela* fenetre*")
IN_SERVICE = {
    "in_service_from": Words(
        "on_air commission* go_live in_service activation alta puesta_en_servicio ativacao "
        "mise_en_service attivazione inbetriebnahme ввод*"
    ),
    "in_service_to": Words(
        "off_air decommission* retire* out_of_service baja desativacao dismissione "
        "ausserbetriebnahme вывод*"
    ),
}
