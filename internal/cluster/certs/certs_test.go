package certs

import (
	"bytes"
	"crypto/tls"
	"os"
	"path/filepath"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestOnlyTheCoordinatorGetsTheNames(t *testing.T) {
	dir := t.TempDir()
	must(Write(dir, []string{"Node1.", "*.sim.example.org", "192.0.2.7", "[2001:db8::1]"}))
	server, worker := must(tls.LoadX509KeyPair(pairPaths(dir, Coordinator))), must(tls.LoadX509KeyPair(pairPaths(dir, Worker)))
	for host, local := range map[string]bool{
		"localhost": true, "127.0.0.1": true, "::1": true,
		"node1": false, "a.sim.example.org": false, "192.0.2.7": false, "2001:db8::1": false,
	} {
		if err := server.Leaf.VerifyHostname(host); err != nil {
			t.Error(err)
		}
		if err := worker.Leaf.VerifyHostname(host); (err == nil) != local {
			t.Errorf("the worker's, as %s: %v", host, err)
		}
	}
}

func TestRenewalKeepsTheCAAndTokensAndHidesSecrets(t *testing.T) {
	dir := t.TempDir()
	for name, kept := range map[string]bool{"ca-key.pem": true, "token": true, "worker-token": true, "client-key.pem": false} {
		must(Write(dir, nil))
		path := filepath.Join(dir, name)
		before := must(os.ReadFile(path))
		if renewed := must(Write(dir, nil)); !renewed || bytes.Equal(before, must(os.ReadFile(path))) != kept {
			t.Errorf("%s: renewed %t, and kept should be %t", name, renewed, kept)
		}
		if mode := must(os.Stat(path)).Mode(); mode != 0o600 {
			t.Errorf("%s has mode %v", name, mode)
		}
	}
	if err := os.Remove(filepath.Join(dir, "ca-key.pem")); err != nil {
		t.Fatal(err)
	}
	if _, err := Write(dir, nil); err == nil {
		t.Error("a CA without its key was replaced")
	}
}

func TestABadNameWritesNothing(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"", "*", "a.*.b", "a b", "a,b", "a:1", "-a", "a..b", "é", "https://a"} {
		if _, err := Write(dir, []string{name}); err == nil || len(must(os.ReadDir(dir))) > 0 {
			t.Errorf("%q: got %v", name, err)
		}
	}
}
