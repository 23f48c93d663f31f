package child

import (
	"runtime/debug"
	"slices"
)

// Self names a file that, when run, initialises this program's packages again,
// so that one of them can take the process over before main. That holds for any
// Go program which imports Croupier, but not for a library inside another program.
func Self() (path string, ok bool) {
	info, ok := debug.ReadBuildInfo()
	if ok && slices.ContainsFunc(info.Settings, isLibrary) {
		return "", false
	}
	path, err := executable()
	return path, err == nil
}

func isLibrary(s debug.BuildSetting) bool {
	return s.Key == "-buildmode" && s.Value != "exe" && s.Value != "pie"
}
