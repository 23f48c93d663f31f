// Package check tests the Helm chart and the plain manifests against
// Kubernetes' own types and pod security checks. It is a module of its own to
// keep those out of the product, and it needs no cluster: `make chart-check`
// runs it, with HELM naming the helm binary.
package check
