package wire

import (
	"bufio"
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
)

// connect dials an address, through the proxy that https_proxy and no_proxy
// choose for it. gRPC would do the same, but its errors do not name the proxy.
func connect(ctx context.Context, address string) (net.Conn, error) {
	proxy, err := http.ProxyFromEnvironment(&http.Request{URL: &url.URL{Scheme: "https", Host: address}})
	switch {
	case err == nil && proxy == nil:
		return new(net.Dialer).DialContext(ctx, "tcp", address)
	case err != nil, strings.Contains(proxy.Path+proxy.RawQuery+proxy.Fragment, "@"):
		// What passes for the host may be part of a password, so none of it is shown.
		return nil, errors.New("https_proxy is not a URL; write it as http://USER:PASSWORD@HOST:PORT, and percent-encode the password")
	}
	p := &proxied{proxy: net.JoinHostPort(proxy.Hostname(), cmp.Or(proxy.Port(), "443")), target: address}
	p.Conn, err = new(net.Dialer).DialContext(ctx, "tcp", p.proxy)
	if err != nil {
		return nil, NameProxy(p, err)
	}
	stop := context.AfterFunc(ctx, func() { _ = p.Close() })
	err = p.open(proxy.User)
	if !stop() {
		err = fmt.Errorf("no answer: %w", ctx.Err())
	}
	if err != nil {
		_ = p.Close() // The first error says more.
		return nil, NameProxy(p, err)
	}
	return p, nil
}

// A proxied is a connection through an HTTP proxy.
type proxied struct {
	net.Conn
	proxy, target string
	// reader may hold what the target sent right after the proxy's answer.
	reader *bufio.Reader
}

// open asks the proxy for a tunnel to the target.
func (p *proxied) open(user *url.Userinfo) error {
	request := &http.Request{Method: http.MethodConnect, URL: &url.URL{Host: p.target}, Header: http.Header{}}
	if user != nil {
		password, _ := user.Password()
		request.Header.Set("Proxy-Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(user.Username()+":"+password)))
	}
	if err := request.Write(p.Conn); err != nil {
		return err
	}
	p.reader = bufio.NewReader(p.Conn)
	// The body is the tunnel itself, or a page that may repeat the password, so it is left unread.
	response, err := http.ReadResponse(p.reader, request)
	if err == nil && response.StatusCode != http.StatusOK {
		return fmt.Errorf("it answered %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	}
	return err
}

func (p *proxied) Read(data []byte) (int, error) {
	n, err := p.reader.Read(data)
	return n, NameProxy(p, err)
}

func (p *proxied) Write(data []byte) (int, error) {
	n, err := p.Conn.Write(data)
	return n, NameProxy(p, err)
}

// NameProxy adds to a connection's error the proxy that it went through, if any.
func NameProxy(conn net.Conn, err error) error {
	p, ok := conn.(*proxied)
	if _, named := errors.AsType[proxyError](err); !ok || named || err == nil {
		return err
	}
	return proxyError{p, err}
}

type proxyError struct {
	conn *proxied
	err  error
}

func (e proxyError) Error() string {
	return fmt.Sprintf("through the proxy %s, which https_proxy names (to dial %s directly, list it in no_proxy): %v", e.conn.proxy, e.conn.target, e.err)
}

func (e proxyError) Unwrap() error { return e.err }
