//! Tokens and certificates.

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};

use crate::support::{Cluster, Folder, LongJob, Running, assert_optimal, linecover, run};

/// An authority, and a certificate for 127.0.0.1 that it has signed.
pub struct Credentials {
    pub authority: String,
    pub certificate: String,
    pub key: String,
}

impl Credentials {
    pub fn new(folder: &Folder, name: &str) -> Self {
        let mut params = CertificateParams::default();
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        params.distinguished_name.push(DnType::CommonName, name);
        let authority = CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap();
        let key = KeyPair::generate().unwrap();
        let certificate =
            CertificateParams::new(["127.0.0.1".into()]).unwrap().signed_by(&key, &authority).unwrap();
        Self {
            authority: folder.write(&format!("{name}-ca.pem"), authority.pem()),
            certificate: folder.write(&format!("{name}.pem"), certificate.pem()),
            key: folder.write(&format!("{name}.key"), key.serialize_pem()),
        }
    }

    pub fn flags(&self) -> [&str; 4] {
        ["--tls-cert", &self.certificate, "--tls-key", &self.key]
    }
}

/// A client with all the patience in the world, and a worker, must both give up by themselves.
#[track_caller]
fn assert_turned_away(url: &str, flags: &[&str], reason: &str) {
    for command in [&["jobs", "--connect-timeout", "1h"][..], &["worker"]] {
        run(&[command, &["--coordinator", url], flags].concat()).assert_fails(1, &[reason]);
    }
}

#[test]
fn an_address_beyond_loopback_needs_a_token() {
    for flags in
        [["--listen", "0.0.0.0:0", "--http", "off"], ["--listen", "127.0.0.1:0", "--http", "0.0.0.0:0"]]
    {
        run(&[&["coordinator"], &flags[..]].concat()).assert_fails(2, &["LINECOVER_TOKEN", "--insecure"]);
    }
}

#[test]
fn only_the_right_token_gets_in_and_none_is_logged() {
    let job = LongJob::of_size("100");
    let (right, wrong) =
        (job.folder.write("right", "open-sesame\n"), job.folder.write("wrong", "open-barley"));
    let cluster = Cluster::start(&["--token-file", &right, "--log-level", "trace"]);
    assert_turned_away(&cluster.url, &[], "token is needed");
    assert_turned_away(&cluster.url, &["--token-file", &wrong], "token is wrong");

    let mut worker = linecover(&["worker", "--log-level", "trace"]);
    let worker = Running::start(
        worker.env("LINECOVER_TOKEN", "open-sesame").env("LINECOVER_COORDINATOR", &cluster.url),
    );
    assert_optimal(&cluster.run(&job.args(&["--token-file", &right])).json(0), job.optimum);
    assert!(!(cluster.process.stderr() + &worker.stderr()).contains("open-"));
    run(&["coordinator", "--token-file", &job.folder.write("empty", "\n")]).assert_fails(2, &["token"]);
}

#[test]
fn tls_admits_only_peers_with_the_right_certificates() {
    let job = LongJob::of_size("100");
    let [server, client, stranger] =
        ["server", "client", "stranger"].map(|name| Credentials::new(&job.folder, name));
    let cluster = Cluster::start(&[&server.flags()[..], &["--tls-client-ca", &client.authority]].concat());
    let trusting = ["--tls-ca", &server.authority];

    assert_turned_away(&cluster.url, &trusting, "needs a TLS client certificate");
    assert_turned_away(
        &cluster.url,
        &[&trusting[..], &stranger.flags()].concat(),
        "refused our TLS client certificate",
    );
    assert_turned_away(
        &cluster.url,
        &[&["--tls-ca", &stranger.authority][..], &client.flags()].concat(),
        "not trusted",
    );
    assert_turned_away(&format!("http://{}", cluster.address()), &[], "speaks TLS");
    let plain = Cluster::start(&[]);
    assert_turned_away(&format!("https://{}", plain.address()), &trusting, "does not speak TLS");
    assert_turned_away(&plain.http, &[], "status page");

    let welcome = [&trusting[..], &client.flags()].concat();
    let _worker = cluster.spawn(&[&["worker"], &welcome[..]].concat());
    assert_optimal(&cluster.run(&job.args(&welcome)).json(0), job.optimum);
}
