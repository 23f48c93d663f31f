package auth

import (
	"crypto/x509"
	"strings"

	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	reflectionpb "google.golang.org/grpc/reflection/grpc_reflection_v1"
	alphapb "google.golang.org/grpc/reflection/grpc_reflection_v1alpha"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A Role says what a caller may do. Each may do all that those before it may,
// except that a User may not call WorkerService: a worker can alter anyone's results.
type Role int

// The roles.
const (
	Anyone Role = iota
	Worker
	// A User reads every study, submits, and cancels or deletes their own.
	User
	Manager
	Peer
	// nobody is the role that a service needs until it is given one.
	nobody
)

// The organisational units that confine a certificate to a role.
const (
	WorkerUnit = "worker"
	ClientUnit = "client"
)

var serviceRoles = map[string]Role{
	healthpb.Health_ServiceDesc.ServiceName:               Anyone,
	reflectionpb.ServerReflection_ServiceDesc.ServiceName: Worker,
	alphapb.ServerReflection_ServiceDesc.ServiceName:      Worker,
	pb.WorkerService_ServiceDesc.ServiceName:              Worker,
	pb.StudyService_ServiceDesc.ServiceName:               User,
	pb.ClusterService_ServiceDesc.ServiceName:             Manager,
	pb.PeerService_ServiceDesc.ServiceName:                Peer,
	pb.PieceService_ServiceDesc.ServiceName:               Peer,
}

// roleFor returns the least role that may call a method, given as /service/name.
func roleFor(method string) Role {
	if method == pb.ClusterService_GetCluster_FullMethodName {
		return User
	}
	if role, ok := serviceRoles[serviceOf(method)]; ok {
		return role
	}
	return nobody
}

func serviceOf(method string) string {
	service, _, _ := strings.Cut(strings.TrimPrefix(method, "/"), "/")
	return service
}

// roleOf returns the most that a trusted certificate allows.
func roleOf(certificate *x509.Certificate) Role {
	role := Peer
	for _, unit := range certificate.Subject.OrganizationalUnit {
		switch strings.ToLower(unit) {
		case WorkerUnit:
			role = min(role, Worker)
		case ClientUnit:
			role = min(role, Manager)
		}
	}
	return role
}
