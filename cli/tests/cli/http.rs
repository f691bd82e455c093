//! Probes, metrics and the data of the status page.

use crate::access::Credentials;
use crate::support::{Cluster, Folder, LongJob, eventually};

const GUARDED: [&str; 5] = ["/", "/page.js", "/api/status", "/api/jobs/1/cover.svg", "/metrics"];

#[test]
fn metrics_and_the_api_follow_a_running_job() {
    let long = LongJob::endless();
    let cluster = Cluster::start(&["--state-dir", &long.folder.path("state")]);
    let (job, _worker) = (long.submit(&cluster), cluster.worker("one"));
    eventually("a node rate", || (cluster.metric("nodes_per_second") > 0.0).then_some(()));
    for name in [
        "open_nodes",
        "gap",
        "workers",
        "checkpoint_age_seconds",
        "nodes_total",
        &format!("job_gap{{job_id=\"{job}\"}}"),
    ] {
        assert!(cluster.metric(name) > 0.0, "{name}");
    }
    for (path, text) in [
        ("/api/status".into(), "last_seen_seconds"),
        (format!("/api/jobs/{job}"), "history"),
        (format!("/api/jobs/{job}/cover.svg"), "<circle"),
    ] {
        let (code, response) = cluster.get(&path, "");
        assert!(code == 200 && response.contains(text), "{response}");
    }
    assert_eq!(cluster.get("/api/jobs/nonsense", "").0, 404);
    assert_eq!(
        (cluster.get("/", "Host: localhost:1\r\n").0, cluster.get("/", "Host: rebound.example\r\n").0),
        (200, 403)
    );
    assert!(
        cluster.process.stderr().lines().all(|line| serde_json::from_str::<serde_json::Value>(line).is_ok())
    );
}

#[test]
fn everything_but_the_probes_needs_the_token() {
    let folder = Folder::new();
    let cluster = Cluster::start(&["--token-file", &folder.write("token", "sesame")]);
    assert_eq!(["/healthz", "/readyz"].map(|path| cluster.get(path, "").0), [200, 200]);
    for path in GUARDED {
        // The two Basic values are "any:barley" and "any:sesame".
        for refused in ["", "Authorization: Bearer barley\r\n", "Authorization: Basic YW55OmJhcmxleQ==\r\n"] {
            assert_eq!(cluster.get(path, refused).0, 401);
        }
        for admitted in ["Authorization: Bearer sesame\r\n", "Authorization: Basic YW55OnNlc2FtZQ==\r\n"] {
            assert!([200, 404].contains(&cluster.get(path, admitted).0));
        }
    }
}

#[test]
fn with_tls_plain_http_reaches_only_the_probes() {
    let folder = Folder::new();
    let cluster = Cluster::start(&Credentials::new(&folder, "server").flags());
    assert_eq!(["/healthz", "/readyz"].map(|path| cluster.get(path, "").0), [200, 200]);
    assert_eq!(GUARDED.map(|path| cluster.get(path, "").0), [403; 5]);
}
