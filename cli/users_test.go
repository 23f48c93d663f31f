package cli

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestAddingAUserChangesNothingElse(t *testing.T) {
	dir := t.TempDir()
	read := func(name string) string { return readFile(t, filepath.Join(dir, name)) }
	start(t, "certs", "--dir", dir, "node1", "--user", "alice").exits(0)
	certificate, hers := read("coordinator.pem"), read("user-alice.token")
	users := writeFile(t, filepath.Join(dir, "users"), "\ufeff# staff\r\nalice "+strings.TrimSpace(hers))
	start(t, "certs", "--dir", dir, "--user", "bob,alice,bob").exits(0)
	want := "# staff\nalice " + hers + "bob " + read("user-bob.token")
	if read("users") != want || read("user-alice.token") != hers || read("user-bob.token") == hers || read("coordinator.pem") != certificate {
		t.Errorf("something else changed, and the users are %q", read("users"))
	}
	start(t, "certs", "--dir", dir, "--user", "carol", "--user", "../x").exits(2, "begins with a letter")
	start(t, "certs", "--dir", dir, "--user", "Bob").exits(2, "only in case")
	if read("users") != want {
		t.Errorf("a refused command left %q", read("users"))
	}
	start(t, "coordinator", "--listen", "127.0.0.1:0", "--users-file", users).exits(2, "needs --token-file")
}
