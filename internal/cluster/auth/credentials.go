// Package auth decides who may call a server, and proves a caller to one, with
// TLS, client certificates, bearer tokens and, for browsers, signed cookies.
//
// Its files are read again whenever they are used. Access is checked when a call
// begins, so a stream outlives the credentials that opened it, unless they were
// a user's token. Certificates cannot be revoked. No error or log line holds a token.
package auth

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strings"
)

// Config holds the security flags. Each string is a path, or empty.
type Config struct {
	Cert, Key, CA      string
	Token, WorkerToken string
	// Users lists the names and tokens of those who may change only their own studies.
	Users string
	// RequireClientCert asks for a certificate as well as a token.
	RequireClientCert bool
	// Insecure allows plain text, or no credentials, beyond loopback. It turns
	// off nothing that is configured.
	Insecure bool
}

// Credentials are one process's, as a server and as a client. They are safe for
// concurrent use.
type Credentials struct {
	config Config
	// Each is nil unless it is configured.
	pair               *watched[*tls.Certificate]
	roots              *watched[*x509.CertPool]
	token, workerToken *watched[string]
	users              *watched[users]
}

// Load reads the files. log hears of later changes to them, and may be nil.
func Load(config Config, log *slog.Logger) (*Credentials, error) {
	switch {
	case (config.Cert == "") != (config.Key == ""):
		return nil, errors.New("--tls-cert and --tls-key go together; give both")
	case config.RequireClientCert && config.CA == "":
		return nil, errors.New("--require-client-cert needs --tls-ca, the CA that signs the clients' certificates")
	case config.WorkerToken != "" && config.Token == "":
		return nil, errors.New("--worker-token-file needs --token-file, the token of those who manage studies")
	case config.Users != "" && config.Token == "":
		return nil, errors.New("--users-file needs --token-file, the token of those who manage the cluster")
	}
	log = cmp.Or(log, slog.New(slog.DiscardHandler))
	c := &Credentials{config: config}
	var errs [5]error
	c.pair, errs[0] = watch(log, "--tls-cert and --tls-key", parsePair, config.Cert, config.Key)
	c.roots, errs[1] = watch(log, "--tls-ca", parseRoots, config.CA)
	c.token, errs[2] = watch(log, "--token-file", parseToken, config.Token)
	c.workerToken, errs[3] = watch(log, "--worker-token-file", parseToken, config.WorkerToken)
	c.users, errs[4] = watch(log, "--users-file", c.usersParser(log), config.Users)
	if err := errors.Join(errs[:]...); err != nil {
		return nil, err
	}
	if c.workerToken != nil && sameToken(c.token.get(), c.workerToken.get()) {
		return nil, errors.New("--token-file and --worker-token-file hold the same token; give the workers another")
	}
	return c, nil
}

func parsePair(files [][]byte) (*tls.Certificate, error) {
	pair, err := tls.X509KeyPair(files[0], files[1])
	if err != nil {
		return nil, fmt.Errorf("%w; give a PEM certificate and its own key", err)
	}
	return &pair, wholePEM(files[0])
}

func parseRoots(files [][]byte) (*x509.CertPool, error) {
	roots := x509.NewCertPool()
	if !roots.AppendCertsFromPEM(files[0]) {
		return nil, errors.New("it holds no PEM certificate; give the CA's, such as the ca.pem of 'croupier certs'")
	}
	return roots, wholePEM(files[0])
}

// wholePEM catches a chain or a bundle that stops in the middle of a block,
// which would otherwise pass for a shorter one.
func wholePEM(file []byte) error {
	if text := string(file); strings.Count(text, "-----BEGIN ") != strings.Count(text, "-----END ") {
		return errors.New("a certificate is cut short; copy the file again")
	}
	return nil
}

func parseToken(files [][]byte) (string, error) {
	const longest = 4096
	token := strings.TrimSpace(strings.TrimPrefix(string(files[0]), "\ufeff"))
	switch {
	case token == "":
		return "", errors.New("it is empty; put a token in it, or have 'croupier certs' make one")
	case len(token) > longest || strings.ContainsFunc(token, func(r rune) bool { return r < ' ' || r > '~' }):
		return "", fmt.Errorf("a token is one line of at most %d printable ASCII characters", longest)
	}
	return token, nil
}

// Loopback reports whether host is surely this machine. It resolves no names,
// since a name could lead anywhere.
func Loopback(host string) bool {
	return strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback()
}
