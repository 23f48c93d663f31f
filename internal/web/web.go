// Package web is the server behind --http: probes, Prometheus metrics, and the
// guards that a browser needs around a dashboard. It serves no file from disk.
package web

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/croupier-sim/croupier/internal/cluster/auth"
)

// partingTime is how long requests under way have to finish.
const partingTime = 500 * time.Millisecond

// A Check is one condition of readiness. Anyone may read its error.
type Check struct {
	Name string
	Test func() error
}

// Config is what a server needs.
type Config struct {
	Credentials *auth.Credentials
	Checks      []Check
	Metrics     prometheus.Collector
	Log         *slog.Logger
	// Dashboard answers every other path, and checks credentials itself. It may be nil.
	Dashboard http.Handler
	// Hosts are the dashboard's names, beyond loopback, IP addresses and the certificate's.
	Hosts []string
}

// Serve answers requests until ctx ends, and closes the listener.
func Serve(ctx context.Context, listener net.Listener, config Config) error {
	server := &http.Server{
		Handler:           routes(config),
		ReadHeaderTimeout: 5 * time.Second,
		ReadTimeout:       10 * time.Second,
		WriteTimeout:      stallTime,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    32 << 10,
		// Every port scan and TCP probe is a failed handshake.
		ErrorLog: slog.NewLogLogger(config.Log.Handler(), slog.LevelDebug),
	}
	if settings := config.Credentials.ServerTLS(); settings != nil {
		listener = tls.NewListener(listener, settings)
	}
	served := make(chan error, 1)
	go func() { served <- server.Serve(listener) }()
	select {
	case err := <-served:
		return errors.Join(err, server.Close())
	case <-ctx.Done():
	}
	parting, cancel := context.WithTimeout(context.WithoutCancel(ctx), partingTime)
	defer cancel()
	if server.Shutdown(parting) != nil {
		_ = server.Close() // Only the listener could fail to close, and it is closed.
	}
	if err := <-served; !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// routes makes each route state who may use it.
func routes(config Config) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(config.Metrics, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	if !config.Credentials.Expiry().IsZero() {
		registry.MustRegister(prometheus.NewGaugeFunc(prometheus.GaugeOpts{
			Name: "croupier_certificate_expiry_timestamp_seconds", Help: "When the certificate in --tls-cert expires, in Unix time.",
		}, func() float64 { return float64(config.Credentials.Expiry().Unix()) }))
	}
	mux := http.NewServeMux()
	route := func(pattern string, need auth.Role, handler http.Handler) {
		mux.Handle(pattern, config.Credentials.Require(need, handler))
	}
	route("GET /healthz", auth.Anyone, probe(nil))
	route("GET /readyz", auth.Anyone, probe(config.Checks))
	route("GET /metrics", auth.Worker, promhttp.HandlerFor(registry, promhttp.HandlerOpts{}))
	if config.Dashboard != nil {
		mux.Handle("/", guard(config))
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		if r.TLS != nil && len(r.TLS.PeerCertificates) > 0 {
			// Only a new handshake can show a renewed certificate.
			w.Header().Set("Connection", "close")
		}
		mux.ServeHTTP(w, r)
	})
}

// probe lists each check, and then the verdict.
func probe(checks []Check) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		var lines strings.Builder
		code, verdict := http.StatusOK, "ok"
		for _, check := range checks {
			if err := check.Test(); err != nil {
				code, verdict = http.StatusServiceUnavailable, "not ready"
				fmt.Fprintf(&lines, "[-] %s: %v\n", check.Name, err)
			} else {
				fmt.Fprintf(&lines, "[+] %s: ok\n", check.Name)
			}
		}
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		w.WriteHeader(code)
		fmt.Fprintln(w, lines.String()+verdict)
	}
}
