//! The spellings of the columns of sites.

use linecover_common::Field;

use super::schema::Column;

pub(super) const MAX_DIAMETER: Column = Column::Number(Field::MaxDiameter);
pub(super) const SPELLINGS: [(Column, &[&str]); 8] = [
    (Column::Name, &["name"]),
    (Column::Latitude, &["latitude", "lat"]),
    (Column::Longitude, &["longitude", "lon", "lng", "long"]),
    (Column::SiteCost, &["sitecost"]),
    (MAX_DIAMETER, &["maxdiameter", "maximumdiameter"]),
    (Column::InstalledDiameter, &["installeddiameter"]),
    (Column::Required, &["required"]),
    (Column::Excluded, &["excluded"]),
];

pub(super) const OTHER_SPELLINGS: [(Column, &[&str]); 4] = [
    // As the US Geological Survey has it.
    (Column::Name, &["stationnm", "monitoringlocationname"]),
    (
        Column::Latitude,
        &[
            "decimallatitude",
            "latitudedd",
            "latitudedeg",
            "latitudedms",
            "latitudewgs84",
            "gpslatitude",
            "latdd",
            "latdeg",
            "latdms",
            "latwgs84",
            "gpslat",
            "declat",
            "ddlat",
            "latitud",
            "latitudine",
            "breitengrad",
            "declatva",
            "latitudemeasure",
            "primlatdec",
            "latdec",
            "latitudedecimal",
            "ylat",
        ],
    ),
    (
        Column::Longitude,
        &[
            "decimallongitude",
            "longitudedd",
            "longitudedeg",
            "longitudedms",
            "longitudewgs84",
            "gpslongitude",
            "londd",
            "longdd",
            "londeg",
            "longdeg",
            "londms",
            "longdms",
            "lonwgs84",
            "longwgs84",
            "gpslon",
            "gpslong",
            "gpslng",
            "declon",
            "declong",
            "ddlon",
            "ddlong",
            "longitud",
            "longitudine",
            "längengrad",
            "declongva",
            "longitudemeasure",
            "primlongdec",
            "longdec",
            "londec",
            "longitudedecimal",
            "xlong",
        ],
    ),
    (MAX_DIAMETER, CUT_MAX_DIAMETER),
];
/// As a Shapefile cuts it to ten characters.
const CUT_MAX_DIAMETER: &[&str] = &["maxdiamet", "maxdiamete"];

pub(super) const GRID_SPELLINGS: [(Column, &[&str]); 8] = [
    SPELLINGS[0],
    (Column::Easting, &["easting", "eastings"]),
    (Column::Northing, &["northing", "northings"]),
    SPELLINGS[3],
    SPELLINGS[4],
    SPELLINGS[5],
    SPELLINGS[6],
    SPELLINGS[7],
];

pub(super) const OTHER_GRID_SPELLINGS: [(Column, &[&str]); 3] = [
    (
        Column::Easting,
        &[
            "east",
            "utmeasting",
            "utme",
            "rechtswert",
            "ostwert",
            "x",
            "pointx",
            "xcoord",
            "xcoordinate",
            "coordx",
            "utmx",
            "e",
        ],
    ),
    (
        Column::Northing,
        &[
            "north",
            "utmnorthing",
            "utmn",
            "hochwert",
            "nordwert",
            "y",
            "pointy",
            "ycoord",
            "ycoordinate",
            "coordy",
            "utmy",
            "n",
        ],
    ),
    (MAX_DIAMETER, CUT_MAX_DIAMETER),
];
