# LINECOVER_TOKEN=... docker compose -f deploy/compose/compose.yaml up --detach --scale worker=4
x-linecover: &linecover
  image: ${LINECOVER_IMAGE:-linecover}
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  coordinator:
    <<: *linecover
    build:
      context: ../..
      dockerfile: deploy/Dockerfile
    command: [coordinator, --listen, "0.0.0.0:7420", --http, "0.0.0.0:7421", --state-dir, /var/lib/linecover]
    environment:
      LINECOVER_TOKEN: ${LINECOVER_TOKEN:?set LINECOVER_TOKEN to a long random word}
    ports:
      - "127.0.0.1:${LINECOVER_PORT:-7420}:7420"
      - "127.0.0.1:${LINECOVER_HTTP_PORT:-7421}:7421"
    volumes:
      - state:/var/lib/linecover
    healthcheck:
      test: [CMD, /linecover, jobs]
      interval: 10s

  worker:
    <<: *linecover
    command: [worker, --coordinator, "http://coordinator:7420", --threads, "${LINECOVER_THREADS:-1}"]
    environment:
      LINECOVER_TOKEN: ${LINECOVER_TOKEN:?set LINECOVER_TOKEN to a long random word}
    depends_on: [coordinator]

volumes:
  state:
