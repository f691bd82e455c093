use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::Value;

use super::{Finished, Folder, PATIENCE, Running, assert_optimal, eventually, linecover, number, run};

/// A coordinator process.
pub struct Cluster {
    pub process: Running,
    pub url: String,
    pub http: String,
}

impl Cluster {
    pub fn start(args: &[&str]) -> Self {
        Self::start_at("127.0.0.1:0", args)
    }

    pub fn start_at(listen: &str, args: &[&str]) -> Self {
        let mut command =
            linecover(&["coordinator", "--listen", listen, "--http", "127.0.0.1:0", "--log-format", "json"]);
        Self::around(Running::start(command.args(args)))
    }

    pub fn around(mut process: Running) -> Self {
        let line: Value = serde_json::from_str(&process.wait_for("\"listening\"")).unwrap();
        let [url, http] =
            ["grpc", "status_page"].map(|key| line[key].as_str().unwrap_or_default().to_owned());
        Self { process, url, http }
    }

    /// HOST:PORT.
    pub fn address(&self) -> &str {
        self.url.split_once("://").unwrap().1
    }

    pub fn worker(&self, name: &str) -> Running {
        Self::worker_for(&self.url, name)
    }

    pub fn worker_for(url: &str, name: &str) -> Running {
        Running::start(&mut linecover(&["worker", "--coordinator", url, "--threads", "1", "--name", name]))
    }

    pub fn spawn(&self, args: &[&str]) -> Running {
        Running::start(linecover(args).args(["--coordinator", &self.url]))
    }

    pub fn run(&self, args: &[&str]) -> Finished {
        self.spawn(args).finish()
    }

    pub fn status(&self, job: &str) -> Value {
        self.run(&["status", job, "--json"]).json(0)
    }

    /// Waits until the named worker has reported on the job, and makes sure that the job is not over.
    #[track_caller]
    pub fn wait_for_work_by(&self, job: &str, worker: &str) -> Value {
        let has_worked = |status: &Value| {
            status["workers"].as_array().unwrap().iter().any(|share| share["name"] == worker)
        };
        let status = eventually("the worker to report", || {
            Some(self.status(job)).filter(|status| has_worked(status) || status["status"] == "optimal")
        });
        assert_eq!(status["status"], "running", "the job is too short for this test");
        status
    }

    /// The status code, and the whole response.
    pub fn get(&self, path: &str, headers: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(self.http.split_once("://").unwrap().1).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        write!(stream, "GET {path} HTTP/1.0\r\n{headers}\r\n").unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        (response[9..12].parse().unwrap(), response)
    }

    pub fn metric(&self, name: &str) -> f64 {
        let (_, text) = self.get("/metrics", "");
        text.lines()
            .find_map(|line| line.strip_prefix(&format!("linecover_{name} "))?.parse().ok())
            .unwrap_or_else(|| panic!("no {name} in {text}"))
    }
}

/// The paper's base class, which the subgradient bound is slow on.
pub struct LongJob {
    pub file: String,
    pub optimum: f64,
    pub folder: Folder,
}

impl LongJob {
    /// Seconds of search for one worker.
    pub fn new() -> Self {
        Self::of_size("700")
    }

    /// More than any test waits for.
    pub fn endless() -> Self {
        Self::of_size("5000")
    }

    pub fn of_size(discs: &str) -> Self {
        let folder = Folder::new();
        let file = folder.path("long.csv");
        run(&["generate", "paper", discs, "--output", &file]).text(0);
        let optimum = number(&run(&["solve", &file, "--json", "--quiet"]).json(0), "cost");
        Self { file, optimum, folder }
    }

    pub fn args<'a>(&'a self, more: &[&'a str]) -> Vec<&'a str> {
        [&["solve", &self.file, "--bound", "subgradient", "--json"], more].concat()
    }

    pub fn submit(&self, cluster: &Cluster) -> String {
        cluster.run(&self.args(&["--detach"])).json(0)["job"].as_str().unwrap().into()
    }

    #[track_caller]
    pub fn assert_solved(&self, cluster: &Cluster, job: &str) -> Value {
        let result = cluster.run(&["wait", job, "--json"]).json(0);
        assert_optimal(&result, self.optimum);
        result
    }

    /// A result that was cut short has a real cover and a true bound.
    #[track_caller]
    pub fn assert_stopped(&self, result: &Value, status: &str) {
        assert_eq!(result["status"], status);
        assert!(
            number(result, "lower_bound") < self.optimum
                && self.optimum <= number(result, "cost") * (1.0 + 1e-12),
            "{result}"
        );
        run(&["verify", &self.file, &self.folder.write("plan.json", result.to_string())]).text(0);
    }
}
