//go:build e2e && kube

package e2e

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"go.yaml.in/yaml/v3"
)

var jobs = collection("batch/v1", "Job")

func TestKubeIndexedJobThroughAnEviction(t *testing.T) {
	k := newKube(newSite(t))
	text, err := os.ReadFile(study)
	must(t, err)
	k.send("POST", collection("v1", "ConfigMap"), fields{"metadata": fields{"name": "croupier-study"}, "data": fields{"study.yaml": string(text)}})
	k.create("../../deploy/kubernetes/indexed-job.yaml")
	local := k.runLocally()
	k.eventually("four shards", func() error {
		if len(k.live("shard")) < 4 {
			return errors.New("some have not started")
		}
		return nil
	})
	evicted := k.live("shard")[0]
	must(t, k.askEviction(evicted.name))
	k.awaitEnd(evicted)
	k.hurry("shard")
	k.awaitJob("croupier-shards")
	if len(k.placed) != 5 {
		t.Fatalf("%d pods ran, want four shards and one of them again", len(k.placed))
	}

	k.send("PATCH", jobs+"/croupier-merge", fields{"spec": fields{"suspend": false}})
	k.awaitJob("croupier-merge")
	merged := filepath.Join(t.TempDir(), "result.json")
	k.docker("cp", k.placed[5].id+":/data/result.json", merged)
	text, err = os.ReadFile(merged)
	must(t, err)
	k.wantDigest(string(text), local)
}

// create sends each object of a file to the API server.
func (k *kube) create(path string) {
	k.t.Helper()
	text, err := os.ReadFile(path)
	must(k.t, err)
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	for {
		var o fields
		err := decoder.Decode(&o)
		if errors.Is(err, io.EOF) {
			return
		}
		must(k.t, err)
		k.send("POST", collection(fmt.Sprint(o["apiVersion"]), fmt.Sprint(o["kind"]))+"?fieldValidation=Strict", o)
	}
}

// awaitJob waits for a Job to complete, with no failure counted against it.
func (k *kube) awaitJob(name string) {
	k.t.Helper()
	type condition struct{ Type, Status string }
	k.eventually(name+" to complete", func() error {
		var job struct {
			Status struct {
				Failed     int
				Conditions []condition
			}
		}
		k.get(jobs+"/"+name, &job)
		if job.Status.Failed > 0 {
			k.t.Fatalf("%s counts a failure: %+v", name, job.Status)
		}
		if !slices.Contains(job.Status.Conditions, condition{"Complete", "True"}) {
			return fmt.Errorf("its status is %+v", job.Status)
		}
		return nil
	})
}
