package store

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.etcd.io/bbolt"
)

func TestABranchKeyThatReachesPastTheFileIsAnError(t *testing.T) {
	// A page's header is 16 bytes, and so is each of a branch's elements, which has its key's length at 4.
	const pageSize, secondKeyLength = 4096, 16 + 16 + 4
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	path, options := filepath.Join(t.TempDir(), databaseName), &bbolt.Options{PageSize: pageSize}
	db, err := bbolt.Open(path, 0o600, options)
	must(err)
	must(db.Update(func(tx *bbolt.Tx) error {
		bucket, err := tx.CreateBucket([]byte("b"))
		for i := uint64(0); i < 100 && err == nil; i++ {
			err = bucket.Put(keyOf(i), make([]byte, 200))
		}
		return err
	}))
	var branch int
	must(db.View(func(tx *bbolt.Tx) error {
		branch = int(tx.Bucket([]byte("b")).Root())
		return new(disk).readAll(tx)
	}))
	must(db.Close())

	data, err := os.ReadFile(path)
	must(err)
	binary.NativeEndian.PutUint32(data[branch*pageSize+secondKeyLength:], 1<<25)
	must(os.WriteFile(path, data, 0o600))
	db, err = bbolt.Open(path, 0o600, options)
	must(err)
	defer db.Close()
	if err := db.View(new(disk).readAll); err == nil || !strings.Contains(err.Error(), "33554432 bytes") {
		t.Errorf("want an error that gives the key's length and not its bytes, got %.200v", err)
	}
}
