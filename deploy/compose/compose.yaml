# Three coordinators and any number of workers, with TLS and tokens:
#
#   docker compose up --detach --scale worker=4
#   docker compose run --rm croupier submit call-centre.yaml
#
# docs/operating/install.md lists the variables.

x-confined: &confined
  image: ${CROUPIER_IMAGE:-croupier:dev}
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-member: &member
  <<: *confined
  depends_on:
    certs: {condition: service_completed_successfully}

x-members: &members coordinator-0:7420,coordinator-1:7420,coordinator-2:7420

x-coordinator: &coordinator
  <<: *member
  restart: unless-stopped
  environment:
    CROUPIER_LISTEN: 0.0.0.0:7420
    CROUPIER_PEERS: *members
    CROUPIER_DATA: /data
    CROUPIER_TLS_CA: /certs/ca.pem
    CROUPIER_TLS_CERT: /certs/coordinator.pem
    CROUPIER_TLS_KEY: /certs/coordinator-key.pem
    CROUPIER_TOKEN_FILE: /certs/token
    CROUPIER_WORKER_TOKEN_FILE: /certs/worker-token

services:
  # Each `up` renews the certificates, and keeps the CA and tokens of the first.
  certs:
    <<: *confined
    command: [certs, --dir, /data, --worker-dir, /tmp, coordinator-0, coordinator-1, coordinator-2]
    network_mode: none
    # A new volume on /data or /tmp belongs to the image's user.
    volumes: ["certs:/data", "worker-certs:/tmp"]

  coordinator-0:
    <<: *coordinator
    command: [coordinator, --advertise, "coordinator-0:7420"]
    ports: ["127.0.0.1:${CROUPIER_PORT_0-7420}:7420"]
    volumes: ["certs:/certs:ro", "data-0:/data"]

  coordinator-1:
    <<: *coordinator
    command: [coordinator, --advertise, "coordinator-1:7420"]
    ports: ["127.0.0.1:${CROUPIER_PORT_1-7421}:7420"]
    volumes: ["certs:/certs:ro", "data-1:/data"]

  coordinator-2:
    <<: *coordinator
    command: [coordinator, --advertise, "coordinator-2:7420"]
    ports: ["127.0.0.1:${CROUPIER_PORT_2-7422}:7420"]
    volumes: ["certs:/certs:ro", "data-2:/data"]

  worker:
    <<: *member
    image: ${CROUPIER_WORKER_IMAGE:-croupier:dev}
    restart: unless-stopped
    command: [worker]
    stop_grace_period: ${CROUPIER_DRAIN_MINUTES:-5}m15s
    environment:
      CROUPIER_COORDINATOR: *members
      CROUPIER_TLS_CA: /certs/ca.pem
      CROUPIER_TOKEN_FILE: /certs/worker-token
      CROUPIER_THREADS: ${CROUPIER_THREADS:-1}
      CROUPIER_DRAIN: ${CROUPIER_DRAIN_MINUTES:-5}m
      CROUPIER_ALLOW_COMMANDS: ${CROUPIER_ALLOW_COMMANDS:-false}
    # A study's own programs are run from here.
    tmpfs: ["/tmp:exec,mode=1777"]
    # Workers run users' code, so they get their token and no key.
    volumes: ["worker-certs:/certs:ro"]

  # The user's command line, for `run`. Its profile keeps it out of `up`.
  croupier:
    <<: *confined
    profiles: [client]
    environment:
      CROUPIER_COORDINATOR: *members
      CROUPIER_TLS_CA: /certs/ca.pem
      CROUPIER_TOKEN_FILE: /certs/token
    volumes: ["certs:/certs:ro", "${CROUPIER_STUDIES:-../../examples}:/work:ro"]

volumes:
  certs:
    name: ${COMPOSE_PROJECT_NAME:-croupier}_certs
  worker-certs:
  data-0:
  data-1:
  data-2:
