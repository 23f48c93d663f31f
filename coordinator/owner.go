package coordinator

import (
	"cmp"
	"context"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/internal/cluster/auth"
)

// manager names a caller who is no user. No user's name has brackets.
const manager = "(manager)"

// actor names the caller, for the log.
func actor(ctx context.Context) string { return cmp.Or(auth.UserOf(ctx), manager) }

// idScope is hashed into a study's id, so that two users' requests never give the same one.
func idScope(ctx context.Context) string {
	if user := auth.UserOf(ctx); user != "" {
		return "(" + user + ")"
	}
	return ""
}

// checkOwner returns a study's owner, and an error unless the caller may do what verb says to it.
func (t *term) checkOwner(ctx context.Context, id, verb string) (owner string, err error) {
	err = t.view(id, func(s *ledger.Study) { owner = s.Head.GetOwner() })
	switch {
	case err != nil && t.ctx.Err() != nil:
		// A member that no longer leads may not know of the study.
		return "", errTermOver
	case err != nil || auth.MayChange(ctx, owner):
		return owner, err
	case owner == "":
		return "", status.Errorf(codes.PermissionDenied, "permission denied: study %s belongs to no user, so only the main token may %s it", id, verb)
	}
	return "", status.Errorf(codes.PermissionDenied, "permission denied: study %s belongs to %s, and you are %s; ask them, or whoever has the main token, to %s it", id, owner, actor(ctx), verb)
}
