package dashboard

import (
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/internal/cluster/auth"
)

type signInView struct{ Next, Refusal string }

// private lets users and managers in, and sends a browser with no credentials to the form.
func (s *site) private(next http.Handler) http.Handler {
	guarded := s.Credentials.Require(auth.User, next)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !wantsPage(r) || !s.Credentials.HasToken() || status.Code(s.Credentials.AdmitRequest(auth.User, r)) != codes.Unauthenticated {
			guarded.ServeHTTP(w, r)
			return
		}
		form := "/login"
		if back := destination(r.URL.Path); back != "/" {
			form += "?next=" + url.QueryEscape(back)
		}
		http.Redirect(w, r, form, http.StatusSeeOther)
	})
}

// wantsPage tells a browser's window from a script, which would take a form for data.
func wantsPage(r *http.Request) bool { return strings.Contains(r.Header.Get("Accept"), "text/html") }

// destination is the page to show after signing in: a study's, or the overview.
func destination(path string) string {
	if study := regexp.MustCompile(`^/studies/[\w-]+`).FindString(path); study != "" {
		return study
	}
	return "/"
}

func (s *site) signInForm(w http.ResponseWriter, r *http.Request) {
	next := destination(r.URL.Query().Get("next"))
	if !s.Credentials.HasToken() || s.Credentials.AdmitRequest(auth.User, r) == nil {
		http.Redirect(w, r, next, http.StatusSeeOther)
		return
	}
	s.show(w, r, http.StatusOK, "Sign in", part{template: "signin", data: signInView{Next: next}})
}

func (s *site) signIn(w http.ResponseWriter, r *http.Request) {
	next := destination(r.PostFormValue("next"))
	if s.Credentials.HasToken() {
		if err := s.Credentials.SignIn(w, r, r.PostFormValue("token")); err != nil {
			s.Log.Warn("refused a sign-in", "from", r.RemoteAddr)
			w.Header().Set("WWW-Authenticate", `Bearer realm="croupier"`)
			s.show(w, r, http.StatusUnauthorized, "Sign in", part{template: "signin", data: signInView{next, err.Error()}})
			return
		}
	}
	http.Redirect(w, r, next, http.StatusSeeOther)
}

func (*site) signOut(w http.ResponseWriter, r *http.Request) {
	auth.SignOut(w, r)
	http.Redirect(w, r, "/login", http.StatusSeeOther)
}
