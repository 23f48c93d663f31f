package auth

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestAUsersFileIsReadHoweverItWasSaved(t *testing.T) {
	const plain = "alice s3cret\nzoë s3#cret\n"
	little, big := []byte{0xff, 0xfe}, []byte{0xfe, 0xff}
	for _, r := range plain {
		little, big = append(little, byte(r), 0), append(big, 0, byte(r))
	}
	for _, file := range []string{
		plain, "\ufeff" + plain, string(little), string(big), "alice s3cret\r\nzoë s3#cret", "alice s3cret\rzoë s3#cret\r",
		"# caf\xe9\n\n  alice\ts3cret  # since May\n#bob gone\n\ufeffzoë\u00a0s3#cret\n",
	} {
		accounts, err := ParseUsers([]byte(file))
		var got []string
		for _, account := range accounts {
			got = append(got, account.Name, account.Token)
		}
		if err != nil || !slices.Equal(got, strings.Fields(plain)) {
			t.Errorf("%q: got %q, %v", file, got, err)
		}
	}
}

func TestABadUsersFileIsExplainedWithoutItsText(t *testing.T) {
	for line, want := range map[string]string{
		"s3cret": "a name, a space and a token", "bob,s3cret": "a name, a space", "Bob Smith s3cret": "no space in either",
		"ALICE s3cret2": "same name as line 1", "bob s3cret": "same token as line 1", "s3cret/ bob": "begins with a letter",
		"bob: s3cret2": "begins with a letter", "(manager) s3cret2": "begins with a letter", "name token": "heading", `bob "s3cret2"`: "quotes",
		"bob s3creté": "ASCII", "zo\xeb s3cret2": "UTF-8", strings.Repeat("s3cret", 11) + " bob": "64 characters",
	} {
		_, err := ParseUsers([]byte("alice s3cret\n" + line))
		if err == nil || !strings.HasPrefix(err.Error(), "line 2") || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%q: got %v, want %q", line, err, want)
		}
	}
}

// mountUsers returns credentials whose users file is replaced as a kubelet does
// it, by turning a link to another folder.
func mountUsers(t *testing.T, first string) (c *Credentials, replace func(string), log *bytes.Buffer) {
	dir, log := t.TempDir(), &bytes.Buffer{}
	replace = func(text string) {
		version := t.TempDir()
		must(t, os.WriteFile(filepath.Join(version, "users"), []byte(text), 0o600))
		must(t, os.Symlink(version, filepath.Join(dir, "..next")))
		must(t, os.Rename(filepath.Join(dir, "..next"), filepath.Join(dir, "..data")))
	}
	replace(first)
	config := Config{Token: filepath.Join(dir, "token"), WorkerToken: filepath.Join(dir, "worker"), Users: filepath.Join(dir, "users")}
	must(t, errors.Join(os.Symlink("..data/users", config.Users), os.WriteFile(config.Token, []byte("MAIN"), 0o600), os.WriteFile(config.WorkerToken, []byte("WORK"), 0o600)))
	c, err := Load(config, slog.New(slog.NewTextHandler(log, nil)))
	must(t, err)
	return c, replace, log
}

func TestAUsersFileIsReadAgainUnlessItIsBroken(t *testing.T) {
	c, replace, log := mountUsers(t, "alice AAA")
	for _, step := range [][2]string{
		{"alice AAA\nbob BBB", "alice,bob"}, {"alice AAA\nBBB", "alice,bob"}, {"bob MAIN", "alice,bob"}, {"bob WORK", "alice,bob"}, {"bob BBB", ",bob"}, {"", ","},
	} {
		replace(step[0])
		first, _ := c.bearerOf([]string{"Bearer AAA"})
		second, _ := c.bearerOf([]string{"Bearer BBB"})
		if got := first.name + "," + second.name; got != step[1] {
			t.Errorf("after %q the users are %q, want %q", step[0], got, step[1])
		}
	}
	said := log.String()
	if strings.Count(said, "keeping the old") != 3 || !strings.Contains(said, "line 2: write a name") || strings.Contains(said, "BBB") || strings.Contains(said, "MAIN") {
		t.Errorf("the log is\n%s", said)
	}
}

func TestOnlyAPeerCallsOnAUsersBehalf(t *testing.T) {
	c, _, _ := mountUsers(t, "alice AAA\nbob BBB")
	alice, cancel := behalfScheme+keyOf("AAA"), pb.StudyService_Cancel_FullMethodName
	for _, call := range []struct {
		method  string
		headers []string
		want    codes.Code
	}{
		{cancel, []string{"Bearer AAA"}, codes.OK},
		{cancel, []string{"Bearer MAIN", alice}, codes.OK},
		{cancel, []string{"Bearer BBB", alice}, codes.PermissionDenied},
		{cancel, []string{"Bearer WORK", alice}, codes.PermissionDenied},
		{cancel, []string{alice}, codes.Unauthenticated},
		{cancel, []string{"Bearer MAIN", behalfScheme + "alice"}, codes.Unauthenticated},
		{cancel, []string{"Bearer MAIN", alice, behalfScheme + keyOf("BBB")}, codes.Unauthenticated},
		{pb.ClusterService_Backup_FullMethodName, []string{"Bearer MAIN", alice}, codes.PermissionDenied},
		{pb.WorkerService_Work_FullMethodName, []string{"Bearer MAIN", alice}, codes.PermissionDenied},
	} {
		who, err := c.admitCall(metadata.NewIncomingContext(t.Context(), metadata.MD{"authorization": call.headers}), call.method)
		if status.Code(err) != call.want || err == nil && who.name != "alice" {
			t.Errorf("%+v: got %q, %v", call, who.name, err)
		}
	}
}

func TestAUsersSessionIsTheirsAloneAndEndsWithTheirToken(t *testing.T) {
	c, replace, _ := mountUsers(t, "a AAA\nb BBB")
	form := httptest.NewRecorder()
	must(t, c.SignIn(form, httptest.NewRequest(http.MethodPost, "/", nil), "AAA"))
	cookie, err := http.ParseSetCookie(form.Header().Get("Set-Cookie"))
	must(t, err)
	admit := func(need Role, session string) string {
		r := httptest.NewRequest(http.MethodGet, "/", nil)
		r.AddCookie(&http.Cookie{Name: sessionCookie, Value: session})
		who, err := c.admitRequest(need, r)
		if err != nil {
			return "refused"
		}
		return who.name
	}
	got := []string{
		admit(User, cookie.Value), admit(Manager, cookie.Value),
		admit(User, strings.Replace(cookie.Value, ".61.", ".62.", 1)), admit(User, strings.Replace(cookie.Value, ".61.", ".", 1)),
	}
	replace("a CCC\nb BBB")
	got = append(got, admit(User, cookie.Value))
	if !slices.Equal(got, []string{"a", "refused", "refused", "refused", "refused"}) {
		t.Errorf("got %q", got)
	}
}

func TestARevokedUsersDownloadIsBrokenOff(t *testing.T) {
	t.Parallel()
	c, replace, _ := mountUsers(t, "alice AAA")
	r, w := httptest.NewRequest(http.MethodGet, "/", nil), httptest.NewRecorder()
	r.Header.Set("Authorization", "Bearer AAA")
	defer func() {
		if err, _ := recover().(error); !errors.Is(err, http.ErrAbortHandler) || w.Body.String() != "before" {
			t.Errorf("the answer %q ended with %v", w.Body, err)
		}
	}()
	c.Require(User, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = w.Write([]byte("before"))
		replace("")
		ctx, cancel := context.WithTimeout(r.Context(), 200*recheck)
		defer cancel()
		<-ctx.Done()
		_, _ = w.Write([]byte("after"))
	})).ServeHTTP(w, r)
}
