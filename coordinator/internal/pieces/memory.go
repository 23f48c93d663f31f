package pieces

import (
	"bytes"
	"io/fs"
	"sync"
)

// memory is a medium that lasts as long as the process.
type memory struct{ pieces sync.Map }

// InMemory returns a store that lasts as long as the process.
func InMemory() *Store { return newStore(&memory{}) }

func (m *memory) read(hash string) ([]byte, error) {
	data, ok := m.pieces.Load(hash)
	if !ok {
		return nil, fs.ErrNotExist
	}
	return data.([]byte), nil
}

func (m *memory) write(hash string, data []byte) error {
	if _, ok := m.pieces.Load(hash); !ok {
		m.pieces.Store(hash, bytes.Clone(data))
	}
	return nil
}

func (m *memory) remove(hash string) error {
	m.pieces.Delete(hash)
	return nil
}

func (m *memory) list() (hashes []string, _ error) {
	for hash := range m.pieces.Range {
		hashes = append(hashes, hash.(string))
	}
	return hashes, nil
}

func (*memory) sync([]string) error      { return nil }
func (*memory) place(hash string) string { return "content " + hash }
