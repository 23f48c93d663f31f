package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// The exit codes. Users' scripts rely on them.
const (
	exitDone        = 0
	exitFailed      = 1
	exitRefused     = 2
	exitNotMet      = 3
	exitInterrupted = 130
)

// An exitError is an error with the exit code that it calls for.
type exitError struct {
	code int
	error
}

func exitf(code int, format string, args ...any) error {
	return &exitError{code, fmt.Errorf(format, args...)}
}

// refuse marks an error as the fault of the study, its data or the command line.
func refuse(err error) error {
	if err == nil {
		return nil
	}
	return &exitError{exitRefused, err}
}

// classify gives an exit code to an error from a command's work.
func classify(ctx context.Context, err error) error {
	if err == nil {
		return nil
	}
	if ctx.Err() != nil && (errors.Is(err, context.Canceled) || status.Code(err) == codes.Canceled) {
		return exitf(exitInterrupted, "interrupted")
	}
	if _, ok := errors.AsType[*exitError](err); ok {
		return err
	}
	answer, _ := status.FromError(err)
	switch answer.Code() {
	case codes.InvalidArgument, codes.NotFound:
		return exitf(exitRefused, "%s", answer.Message())
	default:
		return exitf(exitFailed, "%s", answer.Message())
	}
}

func (e *exitError) Unwrap() error { return e.error }

// conclude reports a command's error, if it had one, and returns the exit code.
func (s *system) conclude(cmd *cobra.Command, err error) int {
	if err == nil {
		return exitDone
	}
	s.say("croupier: %v", err)
	if exit, ok := errors.AsType[*exitError](err); ok {
		return exit.code
	}
	if remedy := usageRemedy(cmd, err); remedy != "" {
		s.say("  try: %s", remedy)
	}
	s.say("See '%s --help'.", cmd.CommandPath())
	return exitRefused
}
