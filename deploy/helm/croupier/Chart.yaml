apiVersion: v2
name: croupier
description: Monte Carlo replications on a cluster, to one answer
type: application
version: 0.1.0
appVersion: dev
kubeVersion: ">=1.25.0-0"
