//! What the title of a column means in a vendor's price list.

use linecover_common::Field;

use super::lengths::{unit_in, unit_named, unit_per};
use super::schema::Column;
use super::titles::{key_of, split_unit, words_of};

/// Of several, the first in this order is the name.
const NAMES: &str = "modelname model productname product sensorname sensor itemname device modell modèle modelo \
    produkt produit modelno modelnumber item sensortype type typ description itemdescription productdescription \
    designation bezeichnung article artikel partno partnumber sku";
const COUNTS: &str = "qty quantity instock stock stocklevel stockcount stockqty stockquantity qtyinstock \
    quantityinstock unitsinstock numberinstock available qtyavailable quantityavailable availableqty \
    availablequantity unitsavailable availableunits availablestock availability numberavailable onhand qtyonhand quantityonhand \
    unitsonhand copies pieces pcs units numberofunits noofunits maxcount maxqty maxquantity maxunits inventory \
    anzahl menge stück stückzahl bestand quantité cantidad aantal";

const PRICES: &str = "price prices unitprice listprice netprice msrp rrp preis einzelpreis stückpreis listenpreis \
    nettopreis prix precio prezzo prijs";
/// "Cost" is the price with no other words than these, since a list may have many other costs.
const COSTS: &str = "cost costs unitcost capex kosten";
const OF_COSTS: &str = "unit per each ea piece item sensor purchase list net gross in excl ex incl inc vat tax \
    eur usd gbp chf cad aud";
const TOTALS: &str = "total subtotal extended ext line sum gesamt";
const NOT_OF_PRICES: &str = "installation install maintenance service support shipping delivery freight licence \
    license subscription rental rent lease annual yearly monthly daily year yr month mo week day hour date valid \
    code group category class band note notes change old previous currency type basis range";

const RANGES: &str = "range radius reach maxrange minrange reichweite portée portee alcance portata bereik";
const LEAST: &str = "min minimum minimal minimale minrange";
const OF_RANGES: &str = "max maximum maximal maximale detection detect sensor sensing radar camera coverage \
    effective nominal operating operational working rated instrumented usable typical surveillance limit in of up \
    to for person human vehicle vessel drone";
const OTHER_UNITS: &str = "hz khz mhz ghz c f k v vdc vac db dbm deg degrees mm cm µm um kg s h";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// The lower the rank, the better its claim.
    Name {
        rank: usize,
    },
    Price,
    /// Of all the copies of a row.
    Total,
    /// A cost that grows with the diameter.
    Rate(Field),
    Range(Field),
    Diameter(Field),
    Count,
}

impl Meaning {
    pub fn column(self) -> Column {
        match self {
            Self::Name { .. } => Column::Name,
            Self::Price | Self::Total => Column::Number(Field::FixedCost),
            Self::Rate(field) | Self::Range(field) | Self::Diameter(field) => Column::Number(field),
            Self::Count => Column::Number(Field::Count),
        }
    }
}

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

fn any_among(list: &str, words: &[String]) -> bool {
    words.iter().any(|word| is_among(list, word))
}

pub(super) fn meaning(title: &str) -> Option<Meaning> {
    let key = Some(key_of(title)).filter(|key| !key.is_empty() && title.len() <= 128)?;
    let name = NAMES.split(' ').position(|name| name == key).map(|rank| Meaning::Name { rank });
    let count = is_among(COUNTS, &key).then_some(Meaning::Count);
    name.or(count).or_else(|| price(title)).or_else(|| range(title))
}

fn price(title: &str) -> Option<Meaning> {
    let (words, outside) = (words_of(title), words_of(split_unit(title).0));
    let is_price = any_among(PRICES, &outside);
    if !is_price && !any_among(COSTS, &outside) {
        return None;
    }
    let fits_cost = |word: &String| is_among(COSTS, word) || is_among(OF_COSTS, word);
    if unit_per(title).is_some() {
        let is_squared = title.contains('²') || any_among("2 km2 m2 sq square squared", &words);
        Some(Meaning::Rate(if is_squared { Field::QuadraticCost } else { Field::LinearCost }))
    } else if any_among(NOT_OF_PRICES, &words) {
        None
    } else if any_among(TOTALS, &words) {
        Some(Meaning::Total)
    } else {
        (is_price || outside.iter().all(fits_cost)).then_some(Meaning::Price)
    }
}

/// "Frequency range" and "Operating range (°C)" are none, and a bare "Diameter" may be that of a dish.
fn range(title: &str) -> Option<Meaning> {
    let (words, outside) = (words_of(title), words_of(split_unit(title).0));
    let is_named = any_among(RANGES, &outside) || outside.join(" ").contains("detection distance");
    let fits = |word: &String| {
        [RANGES, LEAST, OF_RANGES, "distance diameter"].iter().any(|list| is_among(list, word))
            || unit_named(word).is_some()
    };
    let is_length =
        unit_in(title).is_some() || !(title.contains(['°', '%']) || any_among(OTHER_UNITS, &words));
    let limit = if any_among(LEAST, &words) { Field::MinDiameter } else { Field::MaxDiameter };
    let meaning = match any_among("diameter", &words) {
        true => any_among("max maximum min minimum coverage detection", &outside)
            .then_some(Meaning::Diameter(limit)),
        false => is_named.then_some(Meaning::Range(limit)),
    };
    meaning.filter(|_| is_length && outside.iter().all(fits))
}

/// Whether a title that resembles a column plainly means something else, as "Min. order qty" does.
pub(super) fn is_beside_the_point(title: &str, resembled: Column) -> bool {
    let words = words_of(title);
    match resembled {
        Column::Number(Field::Count) => {
            any_among("min minimum order per pack box", &words)
                || (key_of(title).starts_with("numberof") && !any_among("sensors copies items", &words))
        }
        Column::Number(Field::MinDiameter) => any_among("frequency temperature resolution", &words),
        _ => false,
    }
}
