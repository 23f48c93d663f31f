.PHONY: manifests chart-check

# A chart that fails to render leaves the committed file as it was.
manifests: $(HELM)
	mkdir -p bin
	HELM="$(HELM)" deploy/helm/render.sh > bin/croupier.yaml
	mv bin/croupier.yaml deploy/kubernetes/croupier.yaml

# The chart and the plain manifests, against Kubernetes' own types and pod security checks.
chart-check: $(HELM)
	cd deploy/check && HELM="$(HELM)" go test -count 1 ./...
