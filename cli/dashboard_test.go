package cli

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/cluster/auth"
)

func signInWith(t *testing.T, token string) string {
	t.Helper()
	return url.Values{"token": {strings.TrimSpace(readFile(t, token))}}.Encode()
}

// tryDashboard asks for each route, on a study that does not exist.
func (v visitor) tryDashboard(t *testing.T, server *call) {
	t.Helper()
	site := "https://" + server.logged(httpLogged)
	routes := map[string]int{
		"GET /": http.StatusOK, "GET /live/studies": http.StatusOK, "GET /live/cluster": http.StatusOK,
		"GET /studies/none": http.StatusNotFound, "POST /studies/none/cancel": http.StatusNotFound,
		"GET /live/studies/none/status": http.StatusNotFound, "GET /live/studies/none/report": http.StatusNotFound,
	}
	for _, format := range []string{"json", "csv", "parquet", "md", "html"} {
		routes["GET /studies/none/result."+format] = http.StatusNotFound
	}
	for route, want := range routes {
		switch v.role {
		case auth.Anyone:
			want = http.StatusUnauthorized
		case auth.Worker:
			want = http.StatusForbidden
		}
		method, path, _ := strings.Cut(route, " ")
		if got := ask(t, v.Config, method, site+path, ""); got.code != want {
			t.Errorf("%s, %s: got %d %q, want %d", v.name, route, got.code, got.body, want)
		}
	}
	if v.Token != "" {
		cookie := ask(t, showing(v.Config, ""), http.MethodPost, site+"/login", signInWith(t, v.Token)).header.Get("Set-Cookie")
		if (cookie != "") != (v.role >= auth.Manager) {
			t.Errorf("%s signed in and got %q", v.name, cookie)
		}
	}
}

func TestTheDashboardSignsInAndOut(t *testing.T) {
	server, _, user := issued(t)
	// Neither member could verify itself: it has no CA, and its name is not in its certificate.
	server.CA = ""
	var sites []string
	for range 2 {
		member, _ := startCoordinator(t, secured(server, "--http", "127.0.0.1:0", "--advertise", "member.invalid:1")...)
		sites = append(sites, "https://"+member.logged(httpLogged))
	}
	browser := auth.Config{CA: user.CA}
	if got := ask(t, browser, http.MethodGet, sites[0]+"/studies/a1", "", "Accept: text/html").header.Get("Location"); got != "/login?next=%2Fstudies%2Fa1" {
		t.Errorf("a browser was sent to %q", got)
	}
	wantWords(t, ask(t, browser, http.MethodGet, sites[0]+"/login", "").body, `name="token"`)
	wantWords(t, ask(t, browser, http.MethodPost, sites[0]+"/login", "token=guess").body, "the token is wrong")
	cookie := ask(t, browser, http.MethodPost, sites[0]+"/login", signInWith(t, user.Token)).header.Get("Set-Cookie")
	wantWords(t, cookie, "HttpOnly", "Secure", "SameSite=Strict", "Max-Age=43200")
	if strings.Contains(cookie, strings.TrimSpace(readFile(t, user.Token))) {
		t.Error("the cookie holds the token")
	}
	session, _, _ := strings.Cut(cookie, ";")
	for _, site := range sites {
		wantWords(t, ask(t, browser, http.MethodGet, site, "", "Cookie: "+session).body, "There are no studies", "Sign out")
	}
	wantWords(t, ask(t, browser, http.MethodPost, sites[0]+"/logout", "").header.Get("Set-Cookie"), "Max-Age=0")
}

func TestTheDashboardShowsServesAndCancelsAStudy(t *testing.T) {
	member, address := startCoordinator(t, "--http", "127.0.0.1:0", "--http-host", "Proxy.invalid")
	site := "http://" + member.logged(httpLogged)
	study := writeStudy(t, `name: "=<b>\"x\"</b>"`+"\n"+uniform+"replications: 100\n")
	id := strings.TrimSpace(start(t, "submit", study, "--detach", "--coordinator", address).exits(exitDone).stdout.String())
	get := func(path string, headers ...string) reply {
		return ask(t, auth.Config{}, http.MethodGet, site+path, "", headers...)
	}
	path := "/studies/" + id
	overview, page := get("/"), get(path)
	wantWords(t, overview.body, fmt.Sprintf("data-study=%q", id), "<progress", "&lt;b&gt;", "leader")
	wantWords(t, page.body, `id="cancel"`, `id="state"`, "&lt;b&gt;", `data-live="/live`+path+`/report"`)
	wantWords(t, page.header.Get("Content-Security-Policy"), "default-src 'none'", "frame-ancestors 'none'")
	for _, banned := range []string{`<b>"x"`, " style=", "<style"} {
		if strings.Contains(overview.body+page.body, banned) {
			t.Errorf("a page holds %s", banned)
		}
	}
	for host, want := range map[string]int{
		"localhost:1": http.StatusOK, "[::1]": http.StatusOK, "proxy.invalid.:443": http.StatusOK,
		"other.invalid": http.StatusForbidden, "localhost.other.invalid": http.StatusForbidden,
	} {
		if got, probe := get("/", "Host: "+host), get("/healthz", "Host: "+host); got.code != want || probe.code != http.StatusOK {
			t.Errorf("as %s: got %d and a probe of %d, want %d", host, got.code, probe.code, want)
		}
	}
	for _, foreign := range []string{"Sec-Fetch-Site: cross-site", "Origin: https://other.invalid"} {
		if got := ask(t, auth.Config{}, http.MethodPost, site+path+"/cancel", "", foreign); got.code != http.StatusForbidden {
			t.Errorf("cancelling with %s: got %d", foreign, got.code)
		}
	}
	get(path + "/cancel")
	wantWords(t, get(path).body, ">running<")
	ask(t, auth.Config{}, http.MethodPost, site+path+"/cancel", "")
	if page = get(path); !strings.Contains(page.body, ">cancelled<") || strings.Contains(page.body, "data-live") {
		t.Errorf("the study should be cancelled, and its page final:\n%s", page.body)
	}
	for _, format := range []string{"json", "csv", "parquet", "md", "html"} {
		got := get(path + "/result." + format)
		if name := got.header.Get("Content-Disposition"); got.body == "" || name != `attachment; filename="b-x-b.`+format+`"` {
			t.Errorf("%s: got %d, %s, %q", format, got.code, name, got.body)
		}
	}
	printed := start(t, "result", id, "--format", "csv", "--coordinator", address)
	printed.wait()
	if got := get(path + "/result.csv").body; got != printed.stdout.String() {
		t.Errorf("got %q, and the command gives %q", got, &printed.stdout)
	}
}

func TestTheDashboardWaitsForALeaderAndGoesOn(t *testing.T) {
	t.Parallel()
	peers := spareAddresses(t, 2)
	join := func(address string) string {
		return "http://" + start(t, "coordinator", "--listen", address, "--http", "127.0.0.1:0",
			"--peers", strings.Join(peers, ","), "--data", t.TempDir()).logged(httpLogged)
	}
	site := join(peers[0])
	code, body := fetch(t, auth.Config{}, site)
	if code != http.StatusServiceUnavailable {
		t.Errorf("with no leader: got %d", code)
	}
	wantWords(t, body, `role="status">Reconnecting`, `data-live="/live/studies"`, "There is no leader")
	join(peers[1])
	eventually(t, "the studies", func() bool {
		code, _ := fetch(t, auth.Config{}, site+"/live/studies")
		if code != http.StatusOK && code != http.StatusNoContent {
			t.Fatalf("during an election: got %d", code)
		}
		return code == http.StatusOK
	})
}

func TestMuddledHostFlagsAreRefused(t *testing.T) {
	start(t, "coordinator", "--listen", "127.0.0.1:0", "--http-host", "a.invalid").exits(exitRefused, "needs --http")
	start(t, "coordinator", "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0", "--http-host", "https://a.invalid").exits(exitRefused, "no scheme")
}
