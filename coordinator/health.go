package coordinator

import (
	"context"
	"errors"

	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Ready returns nil if this node can answer clients, itself or through the leader.
func (c *Coordinator) Ready() error {
	if c.stopping.Load() {
		return errors.New("stopping")
	}
	if leader, _ := c.store.Leader(); leader == "" {
		return errors.New("no leader is known")
	}
	return nil
}

// CaughtUp returns nil if this node votes and holds what its leader has committed,
// so that the cluster can spare another.
func (c *Coordinator) CaughtUp() error { return c.store.Ready() }

// health returns the standard health service, kept current until ctx ends. The
// server as a whole is healthy without a majority. StudyService needs a leader.
func (c *Coordinator) health(ctx context.Context) *health.Server {
	server := health.NewServer()
	go func() {
		defer server.Shutdown()
		for ctx.Err() == nil {
			leader, epoch := c.store.Leader()
			status := healthpb.HealthCheckResponse_SERVING
			if leader == "" {
				status = healthpb.HealthCheckResponse_NOT_SERVING
			}
			server.SetServingStatus(pb.StudyService_ServiceDesc.ServiceName, status)
			select {
			case <-epoch.Done():
			case <-ctx.Done():
			}
		}
	}()
	return server
}
