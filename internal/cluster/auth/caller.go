package auth

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
)

const (
	// behalfScheme begins a second authorization header, in which a member gives the
	// key of the user for whom it calls. A release that knows no users refuses a
	// call with two such headers, where it would ignore a header of any other name
	// and grant the member's own rights.
	behalfScheme = "On-Behalf-Of "
	// recheck is how often an open call's user is looked up again.
	recheck = 250 * time.Millisecond
	// answerPiece is how much of an HTTP answer is written between checks of its user.
	answerPiece = 64 << 10
)

var errRevoked = status.Error(codes.Unauthenticated, "unauthenticated: the token has been revoked; ask whoever runs the cluster for another")

// A caller is what a token proves. Only a User has a name and a key.
type caller struct {
	role      Role
	name, key string
}

type callerKey struct{}

// UserOf returns the user who made a call or an HTTP request, or "" if the caller is no user.
func UserOf(ctx context.Context) string {
	who, _ := ctx.Value(callerKey{}).(caller)
	return who.name
}

// MayChange reports whether the caller may cancel or delete a study of this owner's.
func MayChange(ctx context.Context, owner string) bool {
	user := UserOf(ctx)
	return user == "" || user == owner
}

// OnBehalf confines the calls that a member makes under ctx to the rights of ctx's user, if it has one.
func OnBehalf(ctx context.Context) context.Context {
	who, ok := ctx.Value(callerKey{}).(caller)
	if !ok {
		return ctx
	}
	return metadata.AppendToOutgoingContext(ctx, "authorization", behalfScheme+who.key)
}

// splitBehalf parts a caller's own headers from the keys of those for whom it calls.
func splitBehalf(authorization []string) (own, keys []string) {
	for _, header := range authorization {
		if key, found := strings.CutPrefix(header, behalfScheme); found {
			keys = append(keys, key)
		} else {
			own = append(own, header)
		}
	}
	return own, keys
}

// user returns the user whose token has this key.
func (c *Credentials) user(key string) (who caller, known bool) {
	name, known := c.users.get()[key]
	return caller{User, name, key}, known
}

// attend returns a context that names a user, and ends with errRevoked once they are not listed.
func (c *Credentials) attend(ctx context.Context, who caller) (context.Context, context.CancelFunc) {
	ctx, end := context.WithCancelCause(context.WithValue(ctx, callerKey{}, who))
	go func() {
		// A file that is rewritten in place is empty for a moment, so one miss is forgiven.
		for misses := 0; misses < 2; {
			select {
			case <-ctx.Done():
				return
			case <-time.After(recheck):
			}
			misses++
			if now, _ := c.user(who.key); now == who {
				misses = 0
			}
		}
		end(errRevoked)
	}()
	return ctx, func() { end(nil) }
}

func revoked(ctx context.Context) bool { return errors.Is(context.Cause(ctx), errRevoked) }

// callAs answers a user's unary call.
func (c *Credentials) callAs(ctx context.Context, who caller, request any, handler grpc.UnaryHandler) (any, error) {
	ctx, end := c.attend(ctx, who)
	defer end()
	response, err := handler(ctx, request)
	if err != nil && revoked(ctx) {
		return nil, errRevoked
	}
	return response, err
}

// streamAs answers a user's stream. A handler that waits to send or receive heeds
// no context, and only returning frees it, so it runs apart.
func (c *Credentials) streamAs(who caller, server any, stream grpc.ServerStream, handler grpc.StreamHandler) error {
	ctx, end := c.attend(stream.Context(), who)
	defer end()
	handled := make(chan error, 1)
	go func() { handled <- handler(server, userStream{stream, ctx}) }()
	var err error
	select {
	case err = <-handled:
	case <-ctx.Done():
		err = status.FromContextError(ctx.Err()).Err()
	}
	if err != nil && revoked(ctx) {
		return errRevoked
	}
	return err
}

type userStream struct {
	grpc.ServerStream
	ctx context.Context
}

func (s userStream) Context() context.Context { return s.ctx }

// serveAs answers a user's HTTP request. The calls that it leads to are the user's.
func (c *Credentials) serveAs(who caller, w http.ResponseWriter, r *http.Request, next http.Handler) {
	ctx, end := c.attend(r.Context(), who)
	defer end()
	next.ServeHTTP(userWriter{w, ctx}, r.WithContext(OnBehalf(ctx)))
	if revoked(ctx) {
		// An answer that was cut short must not pass for a whole one.
		panic(http.ErrAbortHandler)
	}
}

type userWriter struct {
	http.ResponseWriter
	ctx context.Context
}

func (w userWriter) Write(data []byte) (written int, err error) {
	for piece := range slices.Chunk(data, answerPiece) {
		if revoked(w.ctx) {
			return written, errRevoked
		}
		n, err := w.ResponseWriter.Write(piece)
		written += n
		if err != nil {
			return written, err
		}
	}
	return written, nil
}
