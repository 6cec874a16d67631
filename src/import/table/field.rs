//! What a column can mean, and the names that it goes by.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// The columns of one kind of list.
pub struct Layout {
    /// What the list is called in a message.
    pub title: &'static str,
    /// Each row needs a value for one field of every group. A row of totals lacks the first two.
    pub required: &'static [&'static [Field]],
    pub optional: &'static [Field],
    /// Whether it may also have the columns of `SPECIAL_CARGO`.
    pub has_special_cargo: bool,
    /// Whether it is a list of full export boxes, so that other rows and hidden ones are left out.
    pub is_of_exports: bool,
    /// Whether a bad row is left out, where other lists are refused.
    pub is_forgiving: bool,
}

const SPECIAL_CARGO: [Field; 8] = {
    use Field::*;
    [Reefer, Power, NotRunning, Temperature, ImoClass, Dangerous, UnNumber, OutOfGauge]
};

impl Layout {
    pub fn is_optional(&self, field: Field) -> bool {
        self.optional.contains(&field) || (self.has_special_cargo && SPECIAL_CARGO.contains(&field))
    }

    pub fn has(&self, field: Field) -> bool {
        self.is_optional(field) || self.required.iter().any(|group| group.contains(&field))
    }
}

/// What a column holds. An alias in the settings maps a header to one of these.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = ColumnField)]
pub enum Field {
    #[serde(alias = "booking")]
    Reference,
    Customer,
    Port,
    SizeType,
    #[serde(alias = "length_ft", alias = "size")]
    Length,
    /// A verified weight, which wins over `weight` in the rows that have one.
    Vgm,
    #[serde(alias = "weight_kg")]
    Weight,
    /// The weight of all boxes of a row together.
    TotalWeight,
    WeightUnit,
    Count,
    ExpectedAt,
    ExpectedUntil,
    ArrivedAt,
    DepartsAt,
    /// When a move was done, and when the box was loaded.
    MovedAt,
    LoadedAt,
    #[serde(alias = "number")]
    Container,
    Reefer,
    /// Whether a reefer needs its plug, and the opposite.
    Power,
    NotRunning,
    Temperature,
    ImoClass,
    Dangerous,
    UnNumber,
    OutOfGauge,
    Block,
    Bay,
    Row,
    Tier,
    Position,
    /// Of a move.
    FromPosition,
    ToPosition,
    Call,
    Voyage,
    Vessel,
    /// The kind of move: in, out, loaded, or within the yard.
    Direction,
    /// Export or import.
    Category,
    /// Full or empty.
    Fullness,
    /// A word that may say that the row is cancelled, and a mark that does.
    Status,
    Cancelled,
    /// Whether the box is still to come, in the yard, or gone.
    TransitState,
    /// Of a stow plan: when a slot loads, and the weights that it takes.
    Step,
    LoadsAt,
    #[serde(alias = "min_weight_kg")]
    MinWeight,
    #[serde(alias = "max_weight_kg")]
    MaxWeight,
}

impl Field {
    pub(super) fn is_time(self) -> bool {
        use Field::*;
        matches!(self, ExpectedAt | ExpectedUntil | ArrivedAt | DepartsAt | MovedAt | LoadedAt | LoadsAt)
    }

    pub(super) fn is_weight(self) -> bool {
        matches!(self, Field::Vgm | Field::Weight | Field::TotalWeight | Field::MinWeight | Field::MaxWeight)
    }

    /// Each of several columns counts, as in `IMO 1` and `IMO 2`.
    pub(super) fn may_repeat(self) -> bool {
        use Field::*;
        matches!(self, SizeType | Length | Temperature | ImoClass | Dangerous | UnNumber | OutOfGauge | Status)
    }

    /// Its words say whether a row belongs in the list.
    pub(super) fn is_marker(self) -> bool {
        use Field::*;
        matches!(self, Direction | Category | Fullness | Status | TransitState)
    }

    /// Any text fits, so the cells cannot confirm a guess.
    pub(super) fn is_free_text(self) -> bool {
        matches!(
            self,
            Field::Reference
                | Field::Customer
                | Field::Port
                | Field::Block
                | Field::Call
                | Field::Voyage
                | Field::Vessel
        )
    }

    /// The name to suggest for a missing column.
    pub(super) fn usual_header(self) -> &'static str {
        match self {
            Field::Reference => "Booking",
            Field::Customer => "Customer",
            Field::Port => "POD",
            Field::SizeType | Field::Length => "Size/Type",
            Field::Vgm | Field::Weight | Field::TotalWeight => "Weight",
            Field::ArrivedAt => "Arrived",
            Field::Step | Field::LoadsAt => "Step",
            Field::Container => "Container",
            Field::Bay => "Bay",
            Field::Row => "Row",
            Field::Tier => "Tier",
            Field::Position => "Position",
            Field::Call | Field::Voyage => "Voyage",
            _ => "a value",
        }
    }
}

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
         spod loschhafen loeschhafen entladehafen loshaven puertodedescarga portdedechargement 卸货港 卸港 卸貨港 \
         卸货港代码 ?port ?discharge ?disch ?hafen ?港口 ~destinationport ~portofdestination ~destination ~dest \
         ~zielhafen ~目的港 ~fpod ~finalpod ~finaldestination ~finalport",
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
        "length size containersize equipmentsize cntrsize ctrsize boxsize containerlength sz len grosse groesse \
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
    (Field::Reefer, "reefer isreefer refrigerated kuhlcontainer 冷藏 冷箱 冷藏箱 ?rf"),
    (
        Field::Power,
        "reqspower reqpower requirespower powerrequired powerreq needspower livereefer activereefer reeferactive \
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
         subsidiaryclass gefahrgutklasse 危险品类别 危险品等级 危类 ?imo ?imodg ?dgimo ?imco ?imoun ?class",
    ),
    (
        Field::Dangerous,
        "dangerous dangerousgoods dg hazardous ishazardous hazmat haz gefahrgut 危险品 ?imo ?imodg ?dgimo ?imco ?imoun \
         ?hazard ?hazards ?dgs ?dgr",
    ),
    (Field::UnNumber, "unnumber unnumbers unno unnr unnbr unnummer undg 联合国编号 危规号 ?un ?uno"),
    (
        Field::OutOfGauge,
        "outofgauge oog isoog overdimension overdimensions oversize overgauge overhang overheight overwidth overlength \
         oogheight oogwidth ooglength oogleft oogright oogfront oogback oogrear oogtop overhigh overwide overleft \
         overright overfront overback overrear uberhohe uberbreite uberlange ubermass 超限 超限箱 超高 超宽 超长 \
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
        "fromposition frompos fromslot fromlocation lastyardposition lastyardpos lastposition lastpos lastyardslot",
    ),
    (Field::ToPosition, "toposition topos toslot tolocation"),
    (
        Field::Call,
        "obactualvisit obvisit outboundvisit outboundactualvisit outboundcall outboundcarrier obcarrier obcarriervisit \
         call vesselcall vesselvisit visit obdclrdvisit obdeclaredvisit obintendedvisit",
    ),
    (Field::Vessel, "obvessel outboundvessel obcarriername vessel ship vsl schiff navire buque 船名"),
    (Field::MovedAt, "timecompleted completedat movecompleted ?completed"),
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
    (Field::Direction, "?movekind ?direction ?inout ?move ?movetype ?movement ?event ?gate ?进出"),
    (Field::Category, "?category ?cat ?impexp ?importexport ?ie ?ei ?direction ?status ?进出口"),
    (
        Field::Fullness,
        "?fe ?fullempty ?emptyfull ?ef ?fm ?freightkind ?frghtkind ?frtkind ?ladenempty ?fclmty ?loadstatus ?status ?空重",
    ),
    (Field::Status, "bookingstatus bkgstatus orderstatus ?status ?state ?状态"),
    (Field::Cancelled, "?cancelled ?canceled ?cancel ?iscancelled ?storniert ?storno ?deleted ?取消"),
    (Field::TransitState, "?tstate ?transitstate"),
];
