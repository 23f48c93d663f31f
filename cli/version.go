package cli

import (
	"context"
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
	release "github.com/croupier-sim/croupier/internal/version"
)

func newVersion(sys *system) *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version, and the vector kernels in use",
		Example: `  croupier version
  CROUPIER_CPU=go croupier version`,
		Args: cobra.NoArgs,
		RunE: action(func(context.Context, []string) error {
			_, err := fmt.Fprintf(sys.stdout, "croupier %s (%s, %s/%s, %s kernels)\n",
				version(), runtime.Version(), runtime.GOOS, runtime.GOARCH, vec.Level())
			return err
		}),
	}
}

func version() string { return release.String() }
