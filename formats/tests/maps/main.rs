//! Map files of every format, and the flags that choose from them.

mod areas;
mod dbase;
mod legs;
mod plans;
mod priorities;
mod site_rows;
mod site_wishes;
mod support;
mod tolerance;

use linecover_common::{Position, Site};
use linecover_formats::map::{MapOptions, MapReader, Source};
use linecover_formats::read::ReadOptions;
use serde_json::{Value, json};
use support::*;

const KML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document xsi:schemaLocation="undeclared"><name>Trip</name>
  <NetworkLink><Link><href>more/lines.kml</href></Link></NetworkLink>
  <Folder><name>Water</name>
    <Folder><name>Rivers</name><Placemark><name>R &amp; D</name><MultiGeometry>
      <LineString><coordinates> 1,50,0
        2, 50, 0 </coordinates></LineString>
      <Point><coordinates>1,50</coordinates></Point></MultiGeometry>
      <ExtendedData><Data name="site_cost"><value>7</value></Data></ExtendedData></Placemark></Folder>
    <Folder><name>Logs</name><Placemark><gx:MultiTrack><gx:Track><when>2020</when>
      <gx:coord>3 50 9</gx:coord><gx:coord/><gx:coord>4 50 9</gx:coord></gx:Track></gx:MultiTrack></Placemark></Folder>
  </Folder>
  <Placemark><name>Mast</name><Point><coordinates>5,50</coordinates></Point>
    <description><![CDATA[<table><tr><td>Mast</td></tr><tr bgcolor="x"><td>site_cost</td><td>12</td></tr>
      <tr><td>max_diamet</td><td>&lt;Null&gt;</td></tr></table>]]></description></Placemark>
</Document></kml>"#;

#[test]
fn the_folders_of_kml_are_layers() {
    let ends = |lines: &[Vec<Position>]| {
        Vec::from_iter(longitudes(lines).iter().map(|line| [line[0], line[line.len() - 1]]))
    };
    assert_says(&lines(KML, "").unwrap_err(), &["\"Water/Rivers\" (1 line)", "\"Water/Logs\"", "--layer"]);
    for flags in ["--layer water", "--layer *", "--layer Rivers --layer Water/Logs"] {
        assert_eq!(ends(&lines(KML, flags).unwrap().0), [[1.0, 2.0], [3.0, 4.0]]);
    }
    let (found, notes) = lines(KML, "--where name=r & d").unwrap();
    assert_eq!(ends(&found), [[1.0, 2.0]]);
    assert_says(
        &notes,
        &["read 1 line from the KML", "1 point passed over", "2 other layers", "nothing is fetched"],
    );
    assert_says(
        &lines(KML, "--layer Logs --layer Rivrs").unwrap_err(),
        &["\"Rivrs\" picks nothing", "Water/Rivers"],
    );
    let costs = sites(KML, "--layer *").unwrap().into_iter().map(|site| (site.name, site.cost));
    assert_eq!(Vec::from_iter(costs), [("R & D".into(), 7.0), ("Mast".into(), 12.0)]);
}

#[test]
fn xml_is_read_in_the_encoding_that_it_marks_or_declares() {
    let text = KML.replace("R &amp; D", "Łyna");
    let declared = text.replace("UTF-8", "ISO-8859-2");
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in
        [encoding_rs::ISO_8859_2.encode(&declared).0.into_owned(), utf16, format!("\u{feff}\n{text}").into()]
    {
        assert_eq!(lines(bytes, "--where name=Łyna").unwrap().0.len(), 1);
    }
}

#[test]
fn a_kmz_gives_the_files_that_it_links_to_within_itself() {
    let more = b"<kml><Placemark><name>x</name><LineString><coordinates>8,1 9,1</coordinates></LineString></Placemark></kml>";
    let kmz =
        zipped(&[("doc.kml", KML.as_bytes()), ("files/icon.png", b"\x89PNG"), ("more/lines.kml", more)]);
    for archive in [zipped(&[("about.json", b"{}"), ("trip.kmz", &kmz)]), kmz] {
        let (found, notes) = lines(archive, "--layer *").unwrap();
        assert!(found.len() == 3 && !notes.contains("network link"), "{notes}");
    }
}

#[test]
fn gpx_gives_tracks_routes_and_waypoints() {
    let gpx = r#"<gpx version="1.1"><wpt lat="50" lon="1"><name>Hut</name><extensions><ogr:site_cost>3</ogr:site_cost></extensions></wpt>
      <rte><rtept lat="50" lon="1"><extensions><gpxx:RoutePointExtension><gpxx:rpt lat="50" lon="1.5"/></gpxx:RoutePointExtension></extensions></rtept><rtept lat="50" lon="2"/></rte>
      <trk><trkseg><trkpt lat="50" lon="3"><ele>9</ele></trkpt><trkpt lat="50" lon="4"/></trkseg><trkseg/>
      <trkseg><trkpt lat="50" lon="5"/><trkpt lat="50" lon="6"/></trkseg></trk></gpx>"#;
    assert_says(&lines(gpx, "").unwrap_err(), &["tracks", "routes"]);
    assert_eq!(longitudes(&lines(gpx, "--layer tracks").unwrap().0), [[3.0, 4.0], [5.0, 6.0]]);
    assert_eq!(longitudes(&lines(gpx, "--layer routes").unwrap().0), [[1.0, 1.5, 2.0]]);
    assert_eq!(
        sites(gpx, "").unwrap(),
        [Site::new(Position::new(1.0, 50.0)).with_name("Hut").with_cost(3.0)]
    );
}

#[test]
fn conditions_pick_features_and_never_nothing() {
    let way = |east: f64, properties| feature("LineString", json!([[east, 0], [east, 1]]), properties);
    let ways = [
        way(1.0, json!({"waterway": "river", "order": 3.0, "name": "Weber"})),
        way(2.0, json!({"tags": {"waterway": "stream"}, "order": 30})),
        way(3.0, json!({"other_tags": "\"boat\"=>\"no\",\"waterway\"=>\"canal\""})),
    ];
    let sequence =
        |separator: &str| ways.iter().map(|way| format!("{separator}{way}\r\n")).collect::<String>();
    for file in [collection(&ways), sequence(""), sequence("\x1e")] {
        let picked = |flags| {
            lines(&file, flags)
                .map(|(lines, _)| lines.iter().map(|line| line[0].longitude).collect::<Vec<_>>())
        };
        assert_eq!(picked("--where waterway=stream --where WATERWAY=Canal").unwrap(), [2.0, 3.0]);
        assert_eq!(picked("--where waterway=stream --where waterway=river --where order=3").unwrap(), [1.0]);
        assert_eq!(picked("--where name=").unwrap(), [2.0, 3.0]);
        assert_says(
            &picked("--where waterway=rivr").unwrap_err(),
            &["no line matches", "\"canal\", \"river\""],
        );
        assert_says(&picked("--where nmae=Weber").unwrap_err(), &["picks nothing", "\"name\""]);
    }
    let mast = |name| feature("Point", json!([1, 0]), json!({"name": name, "kind": name}));
    let (route, masts) = (collection(&ways), collection(&[mast("a"), mast("b")]));
    for (flags, count) in [("", 2), (" --where kind=b", 1), (" --where sites:name=a", 1)] {
        let mut reader = reader(&format!("--where name=Weber{flags}"));
        assert_eq!(reader.lines(Source::Bytes(route.as_bytes())).unwrap().0.len(), 1);
        let input = reader.sites(Source::Bytes(masts.as_bytes()), &ReadOptions::default()).unwrap();
        assert!(input.rows.len() == count && input.notes.concat().contains("is not applied here"));
    }
}

#[test]
fn a_polygon_is_a_route_only_where_there_is_no_line() {
    let lake = feature(
        "Polygon",
        json!([[[0, 0], [4, 0], [4, 4]], [[2, 1], [3, 1], [3, 2], [2, 1]]]),
        json!({"name": "lake"}),
    );
    let both = collection(&[lake, feature("LineString", json!([[7, 0], [8, 0]]), json!({}))]);
    let (found, notes) = lines(&both, "--crs 27700 --layer a").unwrap();
    assert_eq!(longitudes(&found), [[7.0, 8.0]]);
    assert_says(
        &notes,
        &["1 polygon passed over", "--crs \"27700\" has no effect", "--layer \"a\" has no effect"],
    );
    assert_eq!(
        longitudes(&lines(&both, "--where name=lake").unwrap().0),
        [[0.0, 4.0, 4.0, 0.0], [2.0, 3.0, 3.0, 2.0]]
    );
    let cut = feature("Polygon", json!([[[179, 0], [180, 0], [180, 1], [179, 0]]]), json!({}));
    assert_eq!(longitudes(&lines(cut.to_string(), "").unwrap().0), [[179.0, 180.0], [180.0, 179.0]]);
}

#[test]
fn a_system_comes_from_the_file_or_else_from_the_flag() {
    // Where PROJ puts 530000, 180000 of the British grid.
    let london = Position::new(-0.128_354, 51.503_991);
    let line = |crs: Value| {
        json!({"type": "LineString", "coordinates": [[530_000, 180_000], [530_100, 180_000]], "crs": crs})
            .to_string()
    };
    let named = |name: &str| line(json!({"type": "name", "properties": {"name": name}}));
    for (file, flags) in [
        (named("urn:ogc:def:crs:EPSG::27700"), "--crs EPSG:25832"),
        (named("http://www.opengis.net/def/crs/EPSG/0/7405"), ""),
        (line(json!({"type": "EPSG", "properties": {"code": 27700}})), ""),
        (line(Value::Null), "--crs epsg:27700"),
    ] {
        assert!(lines(file, flags).unwrap().0[0][0].towards(london).0 < 0.2);
    }
    for table in ["Easting;Northing\n530 000,0;180000", "name,X,Y\na,530000,180000"] {
        assert!(sites(table, "--crs 27700").unwrap()[0].position.towards(london).0 < 0.2);
        assert_says(&sites(table, "").unwrap_err(), &["--crs"]);
    }
    assert_says(
        &sites("x,y\n-0.1,51.5", "--crs 27700").unwrap_err(),
        &["look like degrees", "sites:EPSG:4326"],
    );
    assert_says(&sites("x,y\n1,1\n9e9,1", "--crs 32632").unwrap_err(), &["row 2", "outside", "UTM zone 32N"]);
    assert_eq!(
        sites("lat,lon,x,y\n51,1,5e5,2e5", "--crs 27700").unwrap()[0].position,
        Position::new(1.0, 51.0)
    );
    assert_says(&lines(line(Value::Null), "").unwrap_err(), &["--crs"]);
    assert_says(&lines(named("EPSG:27200"), "--crs 27700").unwrap_err(), &["EPSG:27200"]);

    for name in
        ["urn:ogc:def:crs:OGC:1.3:CRS84", "urn:ogc:def:crs:EPSG::4326", "EPSG:4258", "EPSG:4269", "EPSG:4979"]
    {
        let hawaii = json!({"type": "LineString", "coordinates": [[-157, 21], [-156, 21]], "crs": {"properties": {"name": name}}});
        let expected = vec![vec![Position::new(-157.0, 21.0), Position::new(-156.0, 21.0)]];
        assert_eq!(lines(hawaii.to_string(), "").unwrap(), (expected, String::new()));
    }
}

#[test]
fn a_definition_is_understood_in_full_or_refused() {
    let utm = r#"PROJCS["Mine",GEOGCS["GCS_ETRS_1989",DATUM["D_ETRS_1989",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500.0],PARAMETER["Central_Meridian",9.0],PARAMETER["Scale_Factor",0.9996],UNIT["Kilometer",1000.0]]"#;
    let read = |wkt: &str| {
        let mut reader = MapReader::new(&MapOptions { crs: vec![wkt.into()], ..MapOptions::default() })?;
        reader
            .sites(Source::Bytes(b"x,y\n500,5400"), &ReadOptions::default())
            .map(|input| input.rows[0].position)
    };
    assert!(read(utm).unwrap().towards(Position::new(9.0, 48.753_013)).0 < 0.2);
    for (from, to) in
        [("D_ETRS_1989", "D_Home_Made"), ("Transverse_Mercator", "Bonne"), ("Scale_Factor", "twist")]
    {
        assert_says(&read(&utm.replace(from, to)).unwrap_err().to_string(), &["\"Mine\"", to]);
    }
    assert!((0..utm.len()).all(|length| read(&utm[..length]).is_err()));
}

#[test]
fn angles_are_read_in_every_usual_notation() {
    let read = |latitude: &str, longitude: &str| {
        sites(&format!("Lat_DD\tLNG\n{latitude}\t{longitude}\n"), "").map(|sites| sites[0].position)
    };
    for (latitude, longitude) in [
        ("-33,875", "-70,125"),
        ("33.875° S", "70.125W"),
        ("33°52'30\"S", "70°07'30\"W"),
        ("S 33° 52.5′", "W070° 07,5′"),
        ("33 52 30 s", "−70 7 30.0"),
        ("-33:52:30", "70-07-30W"),
        ("33d52m30sS", "-70d07m30s"),
        ("33º52’30’’ South", "70 deg 7' 30.00\" W"),
    ] {
        assert!(
            read(latitude, longitude).unwrap().towards(Position::new(-70.125, -33.875)).0 < 1e-6,
            "{latitude}"
        );
    }
    assert_eq!(read("-0°30'", "0°30'E").unwrap(), Position::new(0.5, -0.5));
    assert_eq!(sites("lat,lon\n1°30'0\"N,2°15'0\"E", "").unwrap()[0].position, Position::new(2.25, 1.5));
    assert_says(&read("70°W", "33°S").unwrap_err(), &["row 1", "swapped"]);
    for bad in ["33°75'", "-33°N", "33.5°30'", "33°30\"", "1.234.567", "33 052", "N", "3°4'5\"6"] {
        assert_says(&read(bad, "1").unwrap_err(), &["row 1", "latitude"]);
    }
    assert_eq!(sites("lat,lon,longitud\n1,2,3", "").unwrap()[0].position, Position::new(2.0, 1.0));
}

#[test]
fn names_cut_short_by_a_shapefile_are_known_unless_two_are_alike() {
    let point = |properties| sites(&feature("Point", json!([1, 2]), properties).to_string(), "");
    let expected = Site::new(Position::new(1.0, 2.0)).with_max_diameter(5.0).with_installed_diameter(4.0);
    assert_eq!(point(json!({"max_diamet": 5, "INSTALLED_": 4})).unwrap(), [expected]);
    assert_says(
        &point(json!({"installed_": 2019, "installe_1": 4})).unwrap_err(),
        &["looks like installed_diameter"],
    );
}

#[test]
fn what_is_no_map_or_too_large_is_refused_with_the_cause() {
    let mut huge = zipped(&[("doc.kml", KML.as_bytes())]);
    let mut understated = huge.clone();
    let size = huge.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap() + 24;
    huge[size..size + 4].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    understated[size..size + 4].copy_from_slice(&9_u32.to_le_bytes());
    for (file, word) in [
        (huge, "limit of 512 MiB"),
        (understated, "zip archive"),
        (zipped(&[("readme.txt", b"hello")]), "readme.txt"),
        (zipped(&[("a.gdb/a1.gdbtable", b"")]), "geodatabase"),
        (Vec::new(), "empty"),
        (KML[..400].into(), "XML"),
        (KML.repeat(2).into(), "second document"),
        (format!("<kml>{}", "<Folder>".repeat(100_000)).into(), "too deeply"),
        (KML.replace("1,50,0", "1,50,0,2,50,0").into(), "feature 1"),
        (b"<!DOCTYPE html><html><br></html>".into(), "web page"),
        (br#"{"version": 0.6, "elements": []}"#.into(), "Overpass"),
        (b"SQLite format 3\0".into(), "GeoPackage"),
        (b"\0\0\x27\x0a".into(), "cut short"),
    ] {
        assert_says(&lines(file, "").unwrap_err(), &[word]);
    }
}

#[test]
fn a_row_of_summed_coordinates_is_pointed_out() {
    let table = b"name,x,y\na,478290.5,5345680\nb,489440,5342570\nTotal,967730.5,10688250\n";
    let input = reader("--crs EPSG:32635").sites(Source::Bytes(table), &ReadOptions::default()).unwrap();
    assert_says(&input.notes.join("; "), &["sum of the others"]);
}
