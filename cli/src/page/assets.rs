//! The page's own files, which are part of the program.

use axum::Router;
use axum::http::header;
use axum::response::Redirect;
use axum::routing::get;

macro_rules! assets {
    ($($name:literal),*) => { [$((concat!("/plan/", $name), include_str!(concat!("assets/", $name)))),*] };
}

pub fn routes() -> Router {
    let others = assets!(
        "page.css",
        "api.js",
        "bundle.js",
        "dom.js",
        "draft.js",
        "files.js",
        "main.js",
        "map-view.js",
        "pickers.js",
        "plans.js",
        "question.js",
        "reading.js",
        "result.js",
        "sheet.js",
        "state.js",
        "tables.js",
        "words.js"
    );
    let with_file = |router: Router, (path, text): (&str, &'static str)| {
        let kind = match path.rsplit_once('.') {
            Some((_, "js")) => "text/javascript; charset=utf-8",
            Some(_) => "text/css; charset=utf-8",
            None => "text/html; charset=utf-8",
        };
        router.route(path, get(([(header::CONTENT_TYPE, kind)], text)))
    };
    let start = Router::new().route("/plan", get(Redirect::temporary("plan/")));
    others.into_iter().chain([("/plan/", include_str!("assets/index.html"))]).fold(start, with_file)
}
