.PHONY: kube-test

# The version that go.mod here requires. Helm asks the API server for it.
KUBE_VERSION := $(shell awk '/k8s.io\/kubernetes v/ { print $$(NF - 2) }' deploy/kubetest/go.mod)
KUBE_BIN := $(TOOLS)/kubernetes-$(KUBE_VERSION)
KUBE_PROGRAMS := $(addprefix $(KUBE_BIN)/,etcd kube-apiserver kube-controller-manager)

$(KUBE_BIN)/etcd:
	go build -C deploy/kubetest -o "$@" go.etcd.io/etcd/server/v3

$(KUBE_BIN)/kube-%:
	go build -C deploy/kubetest -o "$@" -ldflags '-w -X k8s.io/component-base/version.gitVersion=$(KUBE_VERSION)' k8s.io/kubernetes/cmd/$(@F)

# The chart and the Indexed Job under a real control plane. It needs what `make e2e` does, and Git history.
kube-test: $(HELM) $(KUBE_PROGRAMS)
	HELM="$(HELM)" KUBE_BIN="$(KUBE_BIN)" go test -tags e2e,kube -count 1 -timeout 40m -run '^TestKube' -v ./test/e2e
