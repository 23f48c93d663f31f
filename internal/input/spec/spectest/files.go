// Package spectest holds what the tests of a study's readers share.
package spectest

import "io/fs"

// Files is a spec.Files in memory: each file's text, by its path.
type Files map[string]string

// Read implements spec.Files.
func (f Files) Read(path string) ([]byte, error) {
	if text, ok := f[path]; ok {
		return []byte(text), nil
	}
	return nil, &fs.PathError{Op: "open", Path: path, Err: fs.ErrNotExist}
}
