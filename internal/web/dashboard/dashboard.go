// Package dashboard shows a cluster in a browser, and serves its results as
// files. Pages are rendered here, and one small script polls their live parts.
//
// It keeps nothing but recent counts of replications, so any member can serve it.
// The only change that it can make is to cancel a study. Package web guards it
// against other sites.
package dashboard

import (
	"embed"
	"io"
	"log/slog"
	"net/http"

	"github.com/croupier-sim/croupier/internal/cluster/auth"
	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/report/html"
)

// buildsAtOnce bounds the results in memory, however many people are looking.
const buildsAtOnce = 2

//go:embed assets
var assets embed.FS

// Config is what a dashboard needs.
type Config struct {
	Cluster     *client.Client
	Credentials *auth.Credentials
	// Member and Version say which coordinator is serving.
	Member, Version string
	Log             *slog.Logger
}

type site struct {
	Config
	meter      meter
	studyMeter studyMeter
	building   chan struct{}
}

// New returns the dashboard's routes. Each states who may use it.
func New(config Config) http.Handler {
	s := &site{Config: config, building: make(chan struct{}, buildsAtOnce)}
	mux := http.NewServeMux()
	public := mux.HandleFunc
	private := func(pattern string, handler http.HandlerFunc) { mux.Handle(pattern, s.private(handler)) }

	public("GET /assets/report.css", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/css; charset=utf-8")
		_, _ = io.WriteString(w, html.CSS) // The caller has gone.
	})
	public("GET /assets/dashboard.css", asset("dashboard.css", "text/css; charset=utf-8"))
	public("GET /assets/dashboard.js", asset("dashboard.js", "text/javascript; charset=utf-8"))
	public("GET /favicon.ico", asset("icon.svg", "image/svg+xml"))
	public("GET /login", s.signInForm)
	public("POST /login", s.signIn)
	public("POST /logout", s.signOut)

	private("GET /{$}", s.overview)
	private("GET /live/studies", s.live(s.studies))
	private("GET /live/cluster", s.live(s.cluster))
	private("GET /studies/{id}", s.study)
	private("GET /live/studies/{id}/status", s.live(s.status))
	private("GET /live/studies/{id}/report", s.live(s.report))
	private("POST /studies/{id}/cancel", s.cancel)
	for _, f := range formats {
		private("GET /studies/{id}/result."+f.Extension, s.download(f))
	}
	return mux
}

// asset states the type, since the system's table of them varies.
func asset(name, contentType string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", contentType)
		http.ServeFileFS(w, r, assets, "assets/"+name)
	}
}
