# Adds TLS to compose.yaml. See docs/guides/docker.md.
x-authority: &authority ${LINECOVER_CERTS:?set LINECOVER_CERTS to the absolute path of the certificates}/ca.crt:/tls/ca.crt:ro

services:
  coordinator:
    # The image's user reads the key through its group.
    group_add: ["${LINECOVER_KEY_GROUP:?set LINECOVER_KEY_GROUP to the number of the group of tls.key}"]
    environment:
      LINECOVER_TLS_CERT: /tls/tls.crt
      LINECOVER_TLS_KEY: /tls/tls.key
    volumes:
      - *authority
      - ${LINECOVER_CERTS}/tls.crt:/tls/tls.crt:ro
      - ${LINECOVER_CERTS}/tls.key:/tls/tls.key:ro
    healthcheck:
      test: [CMD, /linecover, jobs, --coordinator, "https://coordinator:7420", --tls-ca, /tls/ca.crt]

  worker:
    command: [worker, --coordinator, "https://coordinator:7420", --threads, "${LINECOVER_THREADS:-1}"]
    environment:
      LINECOVER_TLS_CA: /tls/ca.crt
    volumes:
      - *authority
