// Package certs makes a private CA, a certificate for each role, and tokens. It
// suits one cluster: all coordinators share a certificate, and none can be revoked.
package certs

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/croupier-sim/croupier/internal/cluster/auth"
)

// The roles that get a certificate.
const (
	Coordinator = "coordinator"
	Worker      = auth.WorkerUnit
	Client      = auth.ClientUnit
)

const (
	authorityName   = "ca"
	tokenFile       = "token"
	workerTokenFile = "worker-token"
)

// Files returns what a role needs of the folder that Write filled.
func Files(dir, role string) auth.Config {
	config := auth.Config{Token: filepath.Join(dir, tokenFile)}
	config.CA, _ = pairPaths(dir, authorityName)
	config.Cert, config.Key = pairPaths(dir, role)
	switch role {
	case Coordinator:
		config.WorkerToken = filepath.Join(dir, workerTokenFile)
		if exists(UsersFile(dir)) {
			config.Users = UsersFile(dir)
		}
	case Worker:
		config.Token = filepath.Join(dir, workerTokenFile)
	}
	return config
}

func pairPaths(dir, name string) (certificate, key string) {
	return filepath.Join(dir, name+".pem"), filepath.Join(dir, name+"-key.pem")
}

// Write fills dir. It keeps a CA and tokens that are there, and reports whether
// it kept a CA. The coordinator's certificate is good for names and loopback.
func Write(dir string, names []string) (renewed bool, err error) {
	reachable, err := parseHosts(names)
	if err != nil {
		return false, err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return false, err
	}
	caPath, caKeyPath := pairPaths(dir, authorityName)
	renewed = exists(caPath) || exists(caKeyPath)
	if !renewed {
		if err := issue(dir, authorityName, authorityTemplate(), nil); err != nil {
			return false, err
		}
	}
	authority, err := loadAuthority(caPath, caKeyPath)
	if err != nil {
		return false, fmt.Errorf("cannot sign with the CA in %s: %w; put ca.pem and its ca-key.pem there, or choose an empty folder", dir, err)
	}
	for _, role := range []string{Coordinator, Worker, Client} {
		if err := issue(dir, role, leafTemplate(role, reachable, authority.Leaf), authority); err != nil {
			return false, err
		}
	}
	for _, name := range []string{tokenFile, workerTokenFile} {
		if path := filepath.Join(dir, name); !exists(path) {
			if err := replace(path, []byte(rand.Text()+rand.Text()+"\n"), 0o600); err != nil {
				return false, err
			}
		}
	}
	return renewed, nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// replace writes a file at once. Unlike atomicfile it follows no link and keeps
// no old mode, so a key is never readable by others, even for a moment.
func replace(path string, data []byte, mode fs.FileMode) error {
	file, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path))
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err = errors.Join(err, file.Chmod(mode), file.Sync(), file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return nil
}

// ShareWithWorkers copies from dir to another folder all that a worker needs, and
// no key: the CA's certificate and the workers' token.
func ShareWithWorkers(dir, to string) error {
	if err := os.MkdirAll(to, 0o700); err != nil {
		return err
	}
	files := Files(dir, Worker)
	for _, path := range []string{files.CA, files.Token} {
		data, err := os.ReadFile(path)
		if err == nil {
			err = replace(filepath.Join(to, filepath.Base(path)), data, 0o600)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
