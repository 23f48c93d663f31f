package dashboard

import (
	"html/template"
	"io"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/internal/cluster/auth"
	"github.com/croupier-sim/croupier/internal/report/progress"
	"github.com/croupier-sim/croupier/internal/text/safe"
)

const (
	// beat is how often a cheap part is refreshed.
	beat = time.Second
	// briefWait is how long a cheap call may take before the page says that it is reconnecting.
	briefWait = 3 * time.Second
)

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"text": safe.Line, "count": progress.Count, "time": time.UnixMilli,
		"lines": func(text string) []string { return strings.Split(text, "\n") },
	}).ParseFS(assets, "assets/*.html"))
})

// A part is a piece of a page. Pages and the script get the same HTML for it.
type part struct {
	template string
	data     any
	// source is where the script fetches it again, after the pause. With no pause it is final.
	source string
	pause  time.Duration
	// err is why there are no data.
	err error
}

// away reports whether asking again may help.
func away(err error) bool {
	code := status.Code(err)
	return code == codes.Unavailable || code == codes.DeadlineExceeded || code == codes.Canceled
}

func execute(name string, data any) (template.HTML, error) {
	var out strings.Builder
	err := templates().ExecuteTemplate(&out, name, data)
	return template.HTML(out.String()), err
}

// live serves a part alone. While the cluster is away it answers 204, and the
// script keeps what it has.
func (s *site) live(get func(*http.Request) part) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		switch p := get(r); {
		case away(p.err):
			w.WriteHeader(http.StatusNoContent)
		case p.err != nil:
			s.fail(w, r, p.err)
		default:
			w.Header().Set("Croupier-Pause", strconv.FormatInt(p.pause.Milliseconds(), 10))
			s.send(w, http.StatusOK, p.template, p.data)
		}
	}
}

type pageView struct {
	Title, Member, Version, User string
	SignedIn, Away               bool
	Parts                        []partView
}

type partView struct {
	HTML   template.HTML
	Source string
	Pause  int64
}

// show serves a whole page. A part that is away is left for the script to fill.
func (s *site) show(w http.ResponseWriter, r *http.Request, code int, title string, parts ...part) {
	view := pageView{Title: title, User: auth.UserOf(r.Context()), SignedIn: s.Credentials.SignedIn(r)}
	if r.URL.Path != "/login" {
		view.Member, view.Version = s.Member, s.Version
	}
	for _, p := range parts {
		var html template.HTML
		if away(p.err) {
			view.Away, code, p.pause, p.err = true, http.StatusServiceUnavailable, beat, nil
		} else if p.err == nil {
			html, p.err = execute(p.template, p.data)
		}
		if p.err != nil {
			s.fail(w, r, p.err)
			return
		}
		view.Parts = append(view.Parts, partView{html, p.source, p.pause.Milliseconds()})
	}
	s.send(w, code, "page", view)
}

func (s *site) send(w http.ResponseWriter, code int, name string, data any) {
	html, err := execute(name, data)
	if err != nil {
		s.Log.Error("cannot render a page", "error", err)
		http.Error(w, "the page could not be rendered; see the coordinator's log", http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(code)
	_, _ = io.WriteString(w, string(html)) // The caller has gone.
}

type failureView struct{ Title, Message string }

// fail explains an error: on a page to a browser, and in plain text to a script.
func (s *site) fail(w http.ResponseWriter, r *http.Request, err error) {
	code, message := http.StatusInternalServerError, status.Convert(err).Message()
	switch status.Code(err) {
	case codes.NotFound, codes.InvalidArgument:
		code = http.StatusNotFound
	case codes.PermissionDenied:
		code = http.StatusForbidden
	case codes.Unauthenticated:
		code = http.StatusUnauthorized
	case codes.FailedPrecondition:
		code = http.StatusConflict
	}
	if away(err) {
		code = http.StatusServiceUnavailable
		w.Header().Set("Retry-After", "2")
	}
	if !wantsPage(r) {
		http.Error(w, safe.Line(message), code)
		return
	}
	title := http.StatusText(code)
	s.show(w, r, code, title, part{template: "failure", data: failureView{title, capitalised(message)}})
}

func capitalised(text string) string {
	_, size := utf8.DecodeRuneInString(text)
	return strings.ToUpper(text[:size]) + text[size:]
}
