use std::sync::{Arc, Mutex};

use tokio::net::{TcpListener, TcpStream};
use tokio::runtime::Runtime;
use tokio_util::sync::CancellationToken;

/// A fixed address in front of a coordinator, as a name is, whose connections can be cut without closing them.
pub struct Proxy {
    pub url: String,
    target: Arc<Mutex<String>>,
    cut: CancellationToken,
    _runtime: Runtime,
}

impl Proxy {
    pub fn to(target: &str) -> Self {
        let runtime =
            tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build().unwrap();
        let listener = runtime.block_on(TcpListener::bind("127.0.0.1:0")).unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let (target, cut) = (Arc::new(Mutex::new(target.to_owned())), CancellationToken::new());
        let shared = (target.clone(), cut.clone());
        runtime.spawn(async move {
            while let Ok((mut near, _)) = listener.accept().await {
                let (target, cut) = (shared.0.lock().unwrap().clone(), shared.1.clone());
                tokio::spawn(async move {
                    let Ok(mut far) = TcpStream::connect(target).await else { return };
                    [&near, &far].iter().for_each(|stream| drop(stream.set_nodelay(true)));
                    if cut
                        .run_until_cancelled(tokio::io::copy_bidirectional(&mut near, &mut far))
                        .await
                        .is_none()
                    {
                        std::future::pending::<()>().await;
                    }
                });
            }
        });
        Self { url, target, cut, _runtime: runtime }
    }

    pub fn point_at(&self, target: &str) {
        *self.target.lock().unwrap() = target.into();
    }

    /// From now on nothing gets through, and nobody is told.
    pub fn cut(&self) {
        self.cut.cancel();
    }
}
