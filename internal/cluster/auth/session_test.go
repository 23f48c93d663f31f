package auth

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestASessionEndsWithItsTimeOrItsToken(t *testing.T) {
	path := filepath.Join(t.TempDir(), "token")
	setToken := func(token string) {
		if err := os.WriteFile(path, []byte(token), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	setToken("first")
	c, err := Load(Config{Token: path}, nil)
	if err != nil {
		t.Fatal(err)
	}
	admits := func(need Role, session string) bool {
		r := httptest.NewRequest(http.MethodGet, "/", nil)
		r.AddCookie(&http.Cookie{Name: sessionCookie, Value: session})
		return c.AdmitRequest(need, r) == nil
	}
	now := time.Now().Unix()
	good, old := c.session(now+3600, caller{}), c.session(now-1, caller{})
	if !admits(Manager, good) || admits(Peer, good) {
		t.Error("a session should be a manager's, and no more")
	}
	_, signature, _ := strings.Cut(old, ".")
	for _, bad := range []string{"", "first", old, fmt.Sprint(now+3600, ".", signature), good[:len(good)-1]} {
		if admits(Manager, bad) {
			t.Errorf("%q was let in", bad)
		}
	}
	setToken("second")
	if admits(Manager, good) {
		t.Error("a session outlived its token")
	}
}
