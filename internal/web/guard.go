package web

import (
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/croupier-sim/croupier/internal/cluster/auth"
)

const (
	// policy allows the server's own files, and nothing inline.
	policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
		"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
	// stallTime is how long a caller may take to read one piece of an answer.
	stallTime = 30 * time.Second
	pieceSize = 64 << 10
	// largestForm has room for the longest token, escaped.
	largestForm = 32 << 10
)

// guard keeps other sites from reading the dashboard or acting through it.
func guard(config Config) http.Handler {
	next := http.NewCrossOriginProtection().Handler(http.MaxBytesHandler(config.Dashboard, largestForm))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", policy)
		w.Header().Set("X-Frame-Options", "DENY")
		w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
		w.Header().Set("Referrer-Policy", "same-origin")
		if host := bareHost(r.Host); !config.answersTo(host) {
			http.Error(w, fmt.Sprintf("this coordinator does not answer to the name %q; if it should, start it with that name as --http-host", host), http.StatusForbidden)
			return
		}
		next.ServeHTTP(patientWriter{w}, r)
	})
}

// answersTo refuses a name that a stranger could have pointed at this machine.
// An IP address cannot be pointed anywhere.
func (c Config) answersTo(host string) bool {
	return auth.Loopback(host) || net.ParseIP(host) != nil || c.Credentials.Certifies(host) ||
		slices.ContainsFunc(c.Hosts, func(own string) bool { return bareHost(own) == host })
}

// bareHost drops a port, brackets, capitals and a final dot.
func bareHost(address string) string {
	return strings.ToLower(strings.TrimSuffix((&url.URL{Host: address}).Hostname(), "."))
}

// A patientWriter gives each piece its own deadline, so that an answer of any
// size gets through while a caller that has stopped reading is dropped.
type patientWriter struct{ http.ResponseWriter }

func (w patientWriter) WriteHeader(code int) {
	w.extend()
	w.ResponseWriter.WriteHeader(code)
}

func (w patientWriter) Write(data []byte) (written int, err error) {
	for piece := range slices.Chunk(data, pieceSize) {
		w.extend()
		n, err := w.ResponseWriter.Write(piece)
		if written += n; err != nil {
			return written, err
		}
	}
	return written, nil
}

func (w patientWriter) extend() {
	// On a closed connection the write fails too, and says so.
	_ = http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(stallTime))
}
