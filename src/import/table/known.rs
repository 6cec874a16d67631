//! The names that columns go by.

use crate::import::Field;

/// Header names in lower case, without spaces, signs or accents, the likeliest first. A name with `?` is vague and
/// counts only if the cells fit. One with `~` is a stand-in, used with a warning when nothing better is there.
pub const NAMES: &[(Field, &str)] = &[
    (
        Field::Reference,
        "booking bkg bookingref bookingreference bkgref bkgno bkno carrierbooking buchung buchungsnummer boeking \
         boekingsnummer reserva reservation 订舱号 订舱单号 订舱编号 訂艙號 orderreference orderref bookingorder ?reference ?ref ?referenz ?so ?bn \
         ~提单号 ~bl ~order",
    ),
    (
        Field::Customer,
        "customer shipper client exporter consignor cust shpr kunde verlader versender klant cliente chargeur 客户 \
         客户名称 客戶 货主 发货人 托运人 ~forwarder ~account ~bookingparty ~company ~货代",
    ),
    (
        Field::Port,
        "podcode pod dischargeport portofdischarge dischport discport dischargingport unloadingport portofunloading \
         pod1 loschhafen loeschhafen entladehafen loshaven puertodedescarga portdedechargement 卸货港 卸港 卸貨港 \
         卸货港代码 ?port ?discharge ?disch ?hafen ?港口 ~destinationport ~portofdestination ~destination ~dest \
         ~zielhafen ~目的港 ~fpod ~finalpod ~finaldestination ~finalport",
    ),
    (
        Field::SecondPort,
        "spod secondpod secondport transhipmentport transshipmentport tranship transship portoftranshipment \
         portoftransshipment tsport tspod viaport connectingport puertodetransbordo umladehafen 中转港 转运港 ?pot ?via ?tsp",
    ),
    (
        Field::SizeType,
        "sizetype typesize iso typeiso isotype isosizetype sztp szty sztype tpsz containersizetype equipmentsizetype 箱型 \
         箱型尺寸 尺寸箱型 柜型 ?containertype ?equipmenttype ?cntrtype ?ctrtype ?eqtype ?eqptype ?boxtype \
         ?unittype ?containertyp ?type ?tp ?typ ?tipo ?equipment ?equip ?eqp ?eq ?container ?containers ?cntr ?ctr \
         ?unit ?box ?boxes ?箱类",
    ),
    (
        Field::Length,
        "length nominallength retnominallength size containersize equipmentsize cntrsize ctrsize boxsize containerlength sz len grosse groesse \
         lange taille tamano 尺寸 箱尺寸 尺码 ?ft ?feet",
    ),
    (Field::Vgm, "vgm vgmweight verifiedgrossmass verifiedweight verifiedgrossweight vgm重量"),
    (
        Field::Weight,
        "grossweight weight gross grosswt grossmass grwt gwt gw wt wgt weightperbox weightpercontainer unitweight \
         containerweight boxweight bruttogewicht gewicht brutto poidsbrut poids pesobruto peso 重量 毛重 箱重 \
         单箱重量 ?mass ?kg ?kgs ?tonnes ?tons ?lbs",
    ),
    (
        Field::TotalWeight,
        "totalweight totalgrossweight totalgross totalwt totalvgm weighttotal gesamtgewicht 总重 总重量",
    ),
    (Field::WeightUnit, "?weightunit ?wtunit ?unit ?units ?uom ?einheit ?单位"),
    (
        Field::Count,
        "qty quantity count containerqty containercount boxcount noofcontainers numberofcontainers noofboxes \
         numberofboxes totalcontainers totalboxes qnty anzahl menge aantal cantidad quantite 箱量 箱数 数量 柜量 \
         ?containers ?boxes ?units ?cntrs ?ctrs ?booked ?amount ?volume ?equipment",
    ),
    (
        Field::ExpectedAt,
        "expected expectedat expectedfrom expectedarrival expecteddelivery expectedgatein deliveryfrom deliverydate \
         deliverytime windowstart windowfrom appointment plannedarrival planneddelivery anlieferung plannedgatein \
         estimatedarrival estimateddelivery estimatedgatein estgatein estarrival dropoff bookedfrom plannedfrom \
         liefertermin 集港时间 集港日期 预计进港时间 etaterminal 预计进场时间 预计到达时间 预约时间 ?delivery ?planned ?window ?timeslot \
         ?from ?start ?von ?gatein ?arrival ?进场时间 ~eta ~date ~datetime ~time ~datum ~日期 ~时间",
    ),
    (
        Field::ExpectedUntil,
        "expecteduntil expectedto expectedtill expectedby expectedend deliveryuntil deliveryto deliveryend \
         windowend windowto bookeduntil bookedto planneduntil plannedto anlieferungbis 集港截止时间 集港结束时间 \
         ?until ?till ?to ?end ?latest ?bis",
    ),
    (
        Field::ArrivedAt,
        "arrivedat arrived gatein gatedin ingate actualarrival actualgatein arrival timein datein gatetime received \
         ankunft 进场时间 进闸时间 进港时间 到达时间 实际到达时间 ?actual ?ata ?in ?gate ?timestamp ?datetime ?date \
         ?time ?eventtime ?movetime ?datum ?zeit ?uhrzeit ?日期 ?时间",
    ),
    (
        Field::DepartsAt,
        "departsat departs departure vesseldeparture etd atd sailing abfahrt 离港时间 开船时间 开航日期",
    ),
    (
        Field::Container,
        "containerno containernumber containerid cntrno ctrno contno equipmentno equipmentnumber equipmentid \
         containernummer containernr container contenedor conteneur 箱号 集装箱号 柜号 ?cntr ?ctr ?cont ?containers \
         ?equipment ?equip ?eqp ?eq ?unit ?box ?number",
    ),
    (Field::Visit, "imeufvgkey ufvgkey unitgkey iugkey unitvisit"),
    (Field::Reefer, "reefer isreefer refrigerated kuhlcontainer 冷藏 冷箱 冷藏箱 ?rf"),
    (
        Field::Power,
        "reqspower iurequirespower reqpower requirespower powerrequired powerreq needspower livereefer activereefer reeferactive \
         operatingreefer reeferrunning reeferon plugin ?plug ?plugged ?power ?running ?strom ?插电",
    ),
    (Field::NotRunning, "nonoperatingreefer nonoperativereefer nonoperating notrunning reeferasdry ?nor"),
    (
        Field::Temperature,
        "?temperature ?temp ?setpoint ?settemp ?settemperature ?tempset ?tempsetting ?temperaturesetting ?tempreqd \
         ?temprequired ?reqdtemp ?requiredtemp ?reefertemp ?reefertemperature ?temperatur ?solltemperatur ?温度",
    ),
    (
        Field::ImoClass,
        "imoclass imdgclass dgclass hazardclass hazclass imdg imoclasses hazardclasses subrisk subsidiaryrisk \
         subsidiaryclass gefahrgutklasse 危险品类别 危险品等级 危类 ?imo ?imodg ?dgimo ?imco ?imoun ?class ?klasse ?clase ?classe ?adr ?ggvsee ?vak",
    ),
    (
        Field::Dangerous,
        "dangerous ighazardous dangerousgoods dg hazardous ishazardous hazmat haz gefahrgut 危险品 ?imo ?imodg ?dgimo ?imco ?imoun \
         ?hazard ?hazards ?dgs ?dgr",
    ),
    (Field::UnNumber, "unnumber unnumbers unno unnr unnbr unnummer undg 联合国编号 危规号 ?un ?uno"),
    (
        Field::OutOfGauge,
        "outofgauge oog isoog overdimension overdimensions oversize overgauge overhang overheight overwidth overlength \
         oogheight oogwidth ooglength oogleft oogright oogfront oogback oogrear oogtop overhigh overwide overleft \
         overright overfront overback overrear horsgabarit fuorisagoma sobredimension uberhohe uberbreite uberlange ubermass 超限 超限箱 超高 超宽 超长 \
         ?oh ?ow ?ol ?owl ?owr ?olf ?olb ?ola ?ovh ?ovw ?ovl ?od",
    ),
    (Field::Block, "block yardblock blk 箱区 街区"),
    (Field::Bay, "bay yardbay 贝 贝位 贝号"),
    (Field::Row, "row yardrow reihe 排 列 排号 ?lane ?stack"),
    (Field::Tier, "tier yardtier lage 层 层号 层高 ?level"),
    (
        Field::Position,
        "yardposition yardlocation yardslot stellplatz 箱位 场位 堆场位置 ?position ?location ?slot ?label ?pos \
         ?loc ?位置",
    ),
    (
        Field::FromPosition,
        "fromposition imefm frompos fromslot fromlocation lastyardposition lastyardpos lastposition lastpos lastyardslot",
    ),
    (Field::ToPosition, "toposition imeto topos toslot tolocation"),
    (
        Field::Call,
        "obactualvisit obcv obvisit outboundvisit outboundactualvisit outboundcall outboundcarrier obcarrier obcarriervisit \
         call vesselcall vesselvisit visit obdclrdvisit obdeclaredvisit obintendedvisit obcvintend",
    ),
    (Field::Vessel, "obvessel outboundvessel obcarriername vessel ship vsl schiff navire buque 船名"),
    (Field::MovedAt, "timecompleted imetime completedat movecompleted ?completed"),
    (
        Field::LoadedAt,
        "loadedat loadtime timeloaded loadingtime timeofloading loaddate timeout dateout verladen 装船时间 ?loaded ?onboard",
    ),
    (
        Field::Voyage,
        "outboundvoyage obvoyage obvyg obvoy exportvoyage outvoyage voyageout 出口航次 voyage voy vesselvoyage vslvoy \
         vvd reise viaje 航次 船名航次",
    ),
    (
        Field::Step,
        "step stowstep loadstep loadingstep sequence seq loadsequence loadingsequence loadseq loadorder loadingorder \
         schritt reihenfolge 顺序 装船顺序 ?order ?move",
    ),
    (
        Field::LoadsAt,
        "loadsat loadtime loadingtime plannedtime plannedloadtime plannedload plannedat movetime estmovetime \
         estimatedmovetime timecompleted ladezeit 装船时间 计划时间 ?planned ?time ?datetime ?date ?zeit ?时间",
    ),
    (Field::MinWeight, "minweight weightmin minimumweight weightfrom fromweight minwt 最小重量 ?min ?minkg"),
    (Field::MaxWeight, "maxweight weightmax maximumweight weightto toweight maxwt 最大重量 ?max ?maxkg"),
    (
        Field::Queue,
        "pow pointofwork quaycrane shipcrane stscrane 岸桥 桥吊 ?qc ?sts ?crane ?gantry ?gang ?kran ?kraan ?grua ?grue ?gru ?vinc",
    ),
    (Field::WorkQueue, "workqueue queue wq"),
    (Field::LoadPort, "pol portofloading loadport loadingport ladehafen 装货港"),
    (
        Field::Cell,
        "bbbrrtt bbrrtt stowagecell stowcell shipcell vesselcell 船箱位 ?stowage ?stow ?cell ?stowageposition ?stowposition \
         ?stowagelocation ?stowloc ?vesselposition ?shipposition ?vesselslot ?cellposition ?bayrowtier ?plannedposition \
         ?toposition ?position ?slot ?location ?pos ?贝位",
    ),
    (Field::ShipBay, "shipbay vesselbay ?bay ?贝"),
    (Field::ShipRow, "shiprow vesselrow ?row ?列"),
    (Field::ShipTier, "shiptier vesseltier ?tier ?层"),
    (
        Field::Direction,
        "imemovekind ?movekind ?direction ?inout ?move ?movetype ?movement ?event ?gate ?activity ?operation ?ld ?dl \
         ?loaddischarge ?进出",
    ),
    (Field::Category, "iucategory ?category ?cat ?impexp ?importexport ?ie ?ei ?direction ?status ?进出口"),
    (
        Field::Fullness,
        "iufreightkind ?fe ?fullempty ?emptyfull ?ef ?fm ?freightkind ?frghtkind ?frtkind ?ladenempty ?fclmty ?loadstatus ?status ?空重",
    ),
    (
        Field::Status,
        "bookingstatus bkgstatus orderstatus ?status ?state ?estado ?situacao ?durum ?trangthai ?상태 ?状态",
    ),
    (
        Field::Empty,
        "?empty ?isempty ?emptyflag ?emptyind ?emptyindicator ?emptycontainer ?emptycntr ?emptybox ?mt ?mty ?leer ?vide \
         ?vacio ?vazio ?bos ?rong ?kosong ?空箱",
    ),
    (
        Field::Full,
        "?full ?isfull ?fullflag ?fullind ?fullindicator ?fullcontainer ?laden ?isladen ?voll ?plein ?lleno ?cheio ?dolu ?重箱",
    ),
    (Field::Import, "?import ?isimport ?importflag"),
    (Field::Cancelled, "?cancelled ?canceled ?cancel ?iscancelled ?storniert ?storno ?deleted ?取消"),
    (Field::TransitState, "?tstate ?transitstate"),
];

/// The same for a box's papers. They count only in a list that has their field, and there they win over `NAMES`.
pub const PAPERS: &[(Field, &str)] = &[
    (
        Field::Consignee,
        "consignee cnee cnsee receiver importer empfanger empfaenger ontvanger destinataire consignatario 收货人",
    ),
    (
        Field::Bill,
        "bl bol billoflading bill blref masterbl mbl masterbill konnossement cognossement connaissement conocimiento 提单号 提单",
    ),
    (Field::AnyOfBill, "anyofbill anybox anyofbl blockrelease blockstack peeloff freeflow"),
    (
        Field::Holds,
        "holds hold onhold customshold linehold freighthold holdspermissions impediments stopped stoproad stopvsl sperre",
    ),
    (
        Field::Line,
        "line lineop lineoperator operator opr containeroperator shippingline carrier reederei rederij naviera 箱主",
    ),
    (
        Field::OnwardCall,
        "onwardcall onwardvoyage connectingvoyage outboundvoyage obvoyage obvyg obvoy obactualvisit obvisit outboundvisit \
         outboundcall nextvoyage 二程航次",
    ),
    (
        Field::InboundCall,
        "ibactualvisit ibcv ibvisit inboundvisit inboundactualvisit inboundcall inboundvoyage ibvoyage ibvyg ibcarrier",
    ),
    (Field::NextPort, "nextport nextpod onwardport onwardpod"),
];
