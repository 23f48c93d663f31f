package auth

import (
	"crypto/hmac"
	"crypto/sha256"
	"crypto/x509"
	"encoding/hex"
	"errors"
	"net/http"
	"strconv"
	"strings"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

const (
	sessionCookie = "croupier_session"
	sessionLife   = 12 * time.Hour
)

// HasToken reports whether there is a token to sign in with.
func (c *Credentials) HasToken() bool { return c.token != nil }

// Certifies reports whether this server's own certificate names a host.
func (c *Credentials) Certifies(host string) bool {
	pair := c.pair.get()
	return pair != nil && pair.Leaf != nil && pair.Leaf.VerifyHostname(host) == nil
}

// SignIn trades the main token, or a user's, for a cookie. Its error is for the person at the form.
func (c *Credentials) SignIn(w http.ResponseWriter, r *http.Request, token string) error {
	who, _ := c.bearerOf([]string{"Bearer " + token})
	switch who.role {
	case Anyone:
		return errors.New("the token is wrong; give your own, or the one in the coordinator's --token-file")
	case Worker:
		return errors.New("the worker token is for workers only; give the one in the coordinator's --token-file")
	}
	if err := c.allow(User, who.role, nil, chainOf(r)); err != nil {
		return errors.New(status.Convert(err).Message())
	}
	setSession(w, r, c.session(time.Now().Add(sessionLife).Unix(), who), int(sessionLife.Seconds()))
	return nil
}

// SignOut has the browser forget its cookie.
func SignOut(w http.ResponseWriter, r *http.Request) { setSession(w, r, "", -1) }

func setSession(w http.ResponseWriter, r *http.Request, value string, seconds int) {
	http.SetCookie(w, &http.Cookie{
		Name: sessionCookie, Value: value, Path: "/", MaxAge: seconds,
		HttpOnly: true, Secure: r.TLS != nil, SameSite: http.SameSiteStrictMode,
	})
}

// session signs an expiry with the main token, and for a user their name and key
// too. So any member can check it, none keeps anything, and a new token ends it.
func (c *Credentials) session(expiry int64, who caller) string {
	text := strconv.FormatInt(expiry, 10)
	if who.role == User {
		text += "." + hex.EncodeToString([]byte(who.name))
	}
	mac := hmac.New(sha256.New, []byte(c.token.get()))
	mac.Write([]byte(sessionCookie + " until " + text + who.key))
	return text + "." + hex.EncodeToString(mac.Sum(nil))
}

// SignedIn reports whether a request carries a cookie that is still good.
func (c *Credentials) SignedIn(r *http.Request) bool {
	_, good := c.sessionOf(r)
	return good
}

// sessionOf returns whose cookie a request carries, and whether it is still good.
func (c *Credentials) sessionOf(r *http.Request) (who caller, good bool) {
	cookie, err := r.Cookie(sessionCookie)
	if err != nil || c.token == nil {
		return who, false
	}
	who.role = Manager
	parts := strings.Split(cookie.Value, ".")
	if len(parts) == 3 {
		for key, name := range c.users.get() {
			if hex.EncodeToString([]byte(name)) == parts[1] {
				who = caller{User, name, key}
			}
		}
	}
	expiry, err := strconv.ParseInt(parts[0], 10, 64)
	return who, err == nil && time.Now().Unix() < expiry && sameToken(cookie.Value, c.session(expiry, who))
}

// Require guards an HTTP route.
func (c *Credentials) Require(need Role, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		who, err := c.admitRequest(need, r)
		switch verdict := status.Convert(err); {
		case verdict.Code() == codes.Unauthenticated:
			w.Header().Set("WWW-Authenticate", `Bearer realm="croupier"`)
			http.Error(w, verdict.Message(), http.StatusUnauthorized)
		case err != nil:
			http.Error(w, verdict.Message(), http.StatusForbidden)
		case who.role == User:
			c.serveAs(who, w, r, next)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// AdmitRequest returns a gRPC status unless an HTTP request may have the role.
// A cookie stands in for a token, but never for a certificate.
func (c *Credentials) AdmitRequest(need Role, r *http.Request) error {
	_, err := c.admitRequest(need, r)
	return err
}

func (c *Credentials) admitRequest(need Role, r *http.Request) (caller, error) {
	authorization := r.Header.Values("Authorization")
	if need != Anyone && len(authorization) == 0 {
		if who, good := c.sessionOf(r); good {
			return who, c.allow(need, who.role, nil, chainOf(r))
		}
	}
	return c.admit(need, authorization, chainOf(r))
}

func chainOf(r *http.Request) []*x509.Certificate {
	if r.TLS == nil {
		return nil
	}
	return r.TLS.PeerCertificates
}
