// Package e2e checks Croupier across hosts: containers of deploy/Dockerfile's
// image, each with its own name and address. It holds only tests, behind the
// build tag e2e, and `make e2e` runs them.
//
// Those that also have the tag kube take their pods from a real Kubernetes
// control plane, and `make kube-test` runs them.
//
// They need Linux and a Docker daemon on the same machine, but pull no image.
// The chart's test needs the path of helm in the variable HELM.
// Each test has a network with no route out. Whatever it made is removed when it
// ends, fails or is interrupted.
package e2e
