package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/internal/cluster/certs"
	"github.com/croupier-sim/croupier/internal/text/safe"
)

type certsCommand struct {
	sys            *system
	dir, workerDir string
	users          []string
}

func newCerts(sys *system) *cobra.Command {
	c := &certsCommand{sys: sys}
	cmd := &cobra.Command{
		Use:   "certs [NAME...]",
		Short: "Make a CA, certificates and tokens for a cluster",
		Long: `Make a CA, a certificate each for coordinators, workers and clients, and two tokens.

Each NAME is one by which a coordinator is dialled: a DNS name, a wildcard or an
IP address. localhost, 127.0.0.1 and ::1 are always included.

A CA and tokens already in the folder are kept, so running this again renews the
certificates. Running processes take them up without a restart.

--user adds a user to the file DIR/users, for a coordinator's --users-file, and
writes their token to DIR/user-NAME.token. Other users keep their tokens. With
no NAME, it leaves the certificates that are in the folder as they are.`,
		Example: `  croupier certs --dir certs node1 '*.sim.example.org' 10.0.0.5
  croupier certs --dir certs --user alice --user bob`,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              action(c.run),
	}
	cmd.Flags().StringVar(&c.dir, "dir", "certs", "write the files in `DIR`")
	cmd.Flags().StringVar(&c.workerDir, "worker-dir", "", "also put the CA's certificate and the workers' token, and no key, in `DIR`")
	cmd.Flags().StringSliceVar(&c.users, "user", nil, "make a token for the user `NAME` (repeatable)")
	return cmd
}

func (c *certsCommand) run(_ context.Context, names []string) error {
	if c.dir == "" {
		return exitf(exitRefused, "--dir needs a folder's name")
	}
	// Renewing with no names would drop those that the coordinators' certificate has.
	onlyUsers := len(c.users) > 0 && len(names) == 0 && certs.HasAuthority(c.dir)
	var renewed bool
	var err error
	if len(c.users) > 0 {
		err = certs.AddUsers(c.dir, c.users)
	}
	if err == nil && !onlyUsers {
		renewed, err = certs.Write(c.dir, names)
	}
	if err == nil && c.workerDir != "" {
		err = certs.ShareWithWorkers(c.dir, c.workerDir)
	}
	switch {
	case err != nil:
		return refuse(err)
	case renewed:
		c.sys.say("Renewed the certificates in %s, and kept its CA and tokens.", c.dir)
	case !onlyUsers:
		c.sys.say("Wrote a CA, certificates and tokens in %s. Only renewal needs ca-key.pem: keep it off the cluster.", c.dir)
	}
	if len(c.users) > 0 {
		c.sys.say("The users are listed in %s, which every coordinator needs. Give each user their own token's file.", certs.UsersFile(c.dir))
	}
	return c.printCommands()
}

// printCommands shows how each role, and each user who was named, uses the files.
func (c *certsCommand) printCommands() error {
	var lines strings.Builder
	for _, use := range [][2]string{{"coordinator", certs.Coordinator}, {"worker", certs.Worker}, {"submit STUDY", certs.Client}} {
		fmt.Fprintln(&lines, safe.Line("croupier "+use[0]+securityWords(certs.Files(c.dir, use[1]))))
	}
	for _, name := range c.users {
		files := certs.Files(c.dir, certs.Client)
		files.Token = certs.UserTokenFile(c.dir, name)
		fmt.Fprintln(&lines, safe.Line("croupier submit STUDY"+securityWords(files)))
	}
	_, err := fmt.Fprint(c.sys.stdout, &lines)
	return err
}
