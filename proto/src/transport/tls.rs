//! rustls settings from PEM files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tokio_rustls::rustls::crypto::{CryptoProvider, ring};
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::server::WebPkiClientVerifier;
use tokio_rustls::rustls::{ClientConfig, RootCertStore, ServerConfig};
use tokio_rustls::{TlsAcceptor, TlsConnector};

use super::ConfigError;

#[derive(Clone, Debug)]
pub struct Identity {
    pub certificate: PathBuf,
    pub key: PathBuf,
}

#[derive(Clone, Debug)]
pub struct ServerTls {
    pub identity: Identity,
    /// If given, every peer needs a certificate from this authority.
    pub client_authority: Option<PathBuf>,
}

#[derive(Clone, Debug, Default)]
pub struct ClientTls {
    /// The system's authorities if absent.
    pub authority: Option<PathBuf>,
    pub identity: Option<Identity>,
}

impl ServerTls {
    pub fn acceptor(&self, application_protocol: &[u8]) -> Result<TlsAcceptor, ConfigError> {
        let verifier = match &self.client_authority {
            Some(path) => {
                WebPkiClientVerifier::builder_with_provider(Arc::new(authorities(path)?), provider())
                    .build()
                    .map_err(unusable)?
            }
            None => WebPkiClientVerifier::no_client_auth(),
        };
        let (chain, key) = self.identity.load()?;
        let builder = ServerConfig::builder_with_provider(provider())
            .with_safe_default_protocol_versions()
            .map_err(unusable)?;
        let mut config = builder
            .with_client_cert_verifier(verifier)
            .with_single_cert(chain, key)
            .map_err(|cause| self.identity.mismatch(cause))?;
        config.alpn_protocols = vec![application_protocol.to_vec()];
        Ok(Arc::new(config).into())
    }
}

impl ClientTls {
    pub(super) fn is_configured(&self) -> bool {
        self.authority.is_some() || self.identity.is_some()
    }

    pub(super) fn connector(&self) -> Result<TlsConnector, ConfigError> {
        let roots = self.authority.as_deref().map(authorities).transpose()?.unwrap_or_else(|| {
            let mut roots = RootCertStore::empty();
            roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
            roots
        });
        let builder = ClientConfig::builder_with_provider(provider())
            .with_safe_default_protocol_versions()
            .map_err(unusable)?;
        let builder = builder.with_root_certificates(roots);
        let mut config = match &self.identity {
            Some(identity) => {
                let (chain, key) = identity.load()?;
                builder.with_client_auth_cert(chain, key).map_err(|cause| identity.mismatch(cause))?
            }
            None => builder.with_no_client_auth(),
        };
        config.alpn_protocols = vec![b"h2".to_vec()];
        Ok(Arc::new(config).into())
    }
}

impl Identity {
    fn mismatch(&self, cause: impl std::fmt::Display) -> ConfigError {
        unusable(format!(
            "the key {} does not go with the certificate {} ({cause})",
            self.key.display(),
            self.certificate.display()
        ))
    }

    fn load(&self) -> Result<(Vec<CertificateDer<'static>>, PrivateKeyDer<'static>), ConfigError> {
        let key = PrivateKeyDer::from_pem_file(&self.key)
            .map_err(|cause| unreadable("a private key", &self.key, cause))?;
        Ok((certificates(&self.certificate)?, key))
    }
}

#[allow(deprecated, reason = "ring has no post-quantum key exchange, but the alternative is a large C build")]
fn provider() -> Arc<CryptoProvider> {
    Arc::new(ring::default_provider())
}

fn certificates(path: &Path) -> Result<Vec<CertificateDer<'static>>, ConfigError> {
    match CertificateDer::pem_file_iter(path).and_then(Iterator::collect::<Result<Vec<_>, _>>) {
        Ok(found) if found.is_empty() => Err(unreadable("a certificate", path, "there is none in PEM form")),
        found => found.map_err(|cause| unreadable("a certificate", path, cause)),
    }
}

fn authorities(path: &Path) -> Result<RootCertStore, ConfigError> {
    let mut roots = RootCertStore::empty();
    for certificate in certificates(path)? {
        roots.add(certificate).map_err(|cause| unreadable("a certificate", path, cause))?;
    }
    Ok(roots)
}

fn unreadable(what: &'static str, path: &Path, cause: impl ToString) -> ConfigError {
    ConfigError::Pem { what, path: path.into(), cause: cause.to_string() }
}

fn unusable(cause: impl ToString) -> ConfigError {
    ConfigError::Tls(cause.to_string())
}
