package cli

import (
	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/internal/cluster/auth"
	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/result"
)

// connectFlags say where the coordinators are, and how to prove oneself to them.
type connectFlags struct {
	addresses addressList
	security  auth.Config
}

func (f *connectFlags) register(cmd *cobra.Command) {
	f.addresses = addressList{defaultAddress}
	cmd.Flags().Var(&f.addresses, "coordinator", "where the coordinators listen")
	addSecurityFlags(cmd, &f.security)
}

func (f *connectFlags) dial() (*client.Client, error) {
	credentials, err := auth.Load(f.security, nil)
	if err != nil {
		return nil, refuse(err)
	}
	return f.dialWith(credentials)
}

func (f *connectFlags) dialWith(credentials *auth.Credentials) (*client.Client, error) {
	conn, err := client.Dial(f.addresses, client.Options{Dial: credentials.DialOptions()})
	return conn, refuse(err)
}

// words gives the flags as a later command would repeat them.
func (f *connectFlags) words() string {
	return "--coordinator " + result.ShellQuote(f.addresses.String()) + securityWords(f.security)
}

func addSecurityFlags(cmd *cobra.Command, config *auth.Config) {
	flags := cmd.Flags()
	flags.Var(pathValue{&config.Cert}, "tls-cert", "this process's certificate, in PEM")
	flags.Var(pathValue{&config.Key}, "tls-key", "that certificate's key, in PEM")
	flags.Var(pathValue{&config.CA}, "tls-ca", "trust the certificates that this CA signs, and no others")
	flags.Var(pathValue{&config.Token}, "token-file", "the file that holds the bearer token")
	flags.BoolVar(&config.Insecure, "insecure", false, "allow plain text, or no credentials, beyond loopback")
}

// securityWords gives config as flags, each after a space.
func securityWords(config auth.Config) (words string) {
	for _, flag := range [][2]string{
		{"tls-cert", config.Cert}, {"tls-key", config.Key}, {"tls-ca", config.CA},
		{"token-file", config.Token}, {"worker-token-file", config.WorkerToken}, {"users-file", config.Users},
	} {
		if flag[1] != "" {
			words += " --" + flag[0] + " " + result.ShellQuote(flag[1])
		}
	}
	if config.Insecure {
		words += " --insecure"
	}
	return words
}
