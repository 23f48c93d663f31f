package auth

import (
	"bytes"
	"fmt"
	"io"
	"log/slog"
	"os"
	"slices"
	"strings"
	"sync"
)

// largestFile has room for any bundle of CAs.
const largestFile = 4 << 20

// A watched is the last good value that some files have held. It compares
// contents, since times and sizes can stay the same across a change.
type watched[T any] struct {
	flag  string
	paths []string
	parse func(files [][]byte) (T, error)
	log   *slog.Logger

	mu sync.Mutex
	// files is what was last read, good or not, so that a change is logged once.
	files [][]byte
	value T
}

// watch reads the files that flag names. It returns nil if that names none.
func watch[T any](log *slog.Logger, flag string, parse func([][]byte) (T, error), paths ...string) (*watched[T], error) {
	if paths[0] == "" {
		return nil, nil
	}
	w := &watched[T]{flag: flag, paths: paths, parse: parse, log: log}
	var err error
	if w.files, err = readFiles(paths); err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	if w.value, err = parse(w.files); err != nil {
		return nil, fmt.Errorf("%s: %s: %w", flag, strings.Join(paths, ", "), err)
	}
	return w, nil
}

// get returns the present value, or the zero value if w is nil.
func (w *watched[T]) get() (value T) {
	if w == nil {
		return value
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if slices.ContainsFunc(w.paths, readsOnce) {
		return w.value
	}
	files, err := readFiles(w.paths)
	if slices.EqualFunc(files, w.files, bytes.Equal) {
		return w.value
	}
	w.files = files
	if err == nil {
		value, err = w.parse(files)
	}
	if err != nil {
		w.log.Warn("keeping the old credentials", "flag", w.flag, "file", strings.Join(w.paths, ", "), "error", err)
		return w.value
	}
	w.log.Info("reloaded credentials", "flag", w.flag)
	w.value = value
	return value
}

// readsOnce reports whether path is such as a pipe, where a second read could
// wait for ever.
func readsOnce(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular()
}

func readFiles(paths []string) ([][]byte, error) {
	files := make([][]byte, len(paths))
	for i, path := range paths {
		var err error
		if files[i], err = readFile(path); err != nil {
			return nil, err
		}
	}
	return files, nil
}

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, largestFile+1))
	if len(data) > largestFile {
		return nil, fmt.Errorf("%s is too large to be a certificate, a key, a token or a list of users", path)
	}
	return data, err
}
