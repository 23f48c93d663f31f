#!/bin/sh
# Prints the plain manifests: the chart's defaults, with Secrets that the user makes.
set -eu

cat <<'HEADER'
# Rendered from deploy/helm/croupier by `make manifests`: change the chart, not this file.
# It holds no Secret. Make the two that it mounts, in any namespace, then apply it there:
#
#   croupier certs --dir certs croupier croupier-coordinator-0.croupier-peers \
#     croupier-coordinator-1.croupier-peers croupier-coordinator-2.croupier-peers
#   kubectl create secret generic croupier-tls --from-file=ca.crt=certs/ca.pem \
#     --from-file=tls.crt=certs/coordinator.pem --from-file=tls.key=certs/coordinator-key.pem
#   kubectl create secret generic croupier-tokens --from-file=certs/token --from-file=certs/worker-token
#   kubectl apply -f croupier.yaml
HEADER
exec "${HELM:-helm}" template croupier "$(dirname "$0")/croupier" \
	--set security.existingTLSSecret=croupier-tls,security.existingTokenSecret=croupier-tokens
