package testkernels

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// A cacheEntry is the contents of a cache file. The cache has one file for each set, with the
// kernels that were generated last, so it does not grow. It only saves time: if it cannot be
// read or written, the kernels are generated again.
type cacheEntry struct {
	Key     digest
	Kernels files
}

type digest = [sha256.Size]byte

// cacheKey returns a digest of the generator's input files and of the version of Go, whose standard
// library is an input too.
func cacheKey(inputs files) digest {
	text := []byte(runtime.Version())
	for _, name := range slices.Sorted(maps.Keys(inputs)) {
		text = fmt.Appendf(text, "\n%q %x", name, sha256.Sum256(inputs[name]))
	}
	return sha256.Sum256(text)
}

// cachePath returns the path of a set's cache file.
func cachePath(set Set) (string, error) {
	dir, err := os.UserCacheDir()
	name := url.QueryEscape(strings.Trim(string(set), "./"))
	return filepath.Join(dir, "lockstep", "testkernels", name), err
}

// readCache returns the kernels of a set, if the cache holds them under key.
func readCache(set Set, key digest) (kernels files, ok bool) {
	path, err := cachePath(set)
	if err != nil {
		return nil, false
	}
	encoded, err := os.ReadFile(path)
	var entry cacheEntry
	if err != nil || gob.NewDecoder(bytes.NewReader(encoded)).Decode(&entry) != nil || entry.Key != key {
		return nil, false
	}
	return entry.Kernels, true
}

// writeCache stores the kernels of a set under key. It replaces the cache file by renaming,
// since other test binaries may be reading or writing it.
func writeCache(set Set, key digest, kernels files) {
	path, err := cachePath(set)
	if err != nil || os.MkdirAll(filepath.Dir(path), 0o777) != nil {
		return
	}
	draft, err := os.CreateTemp(filepath.Dir(path), "draft-")
	if err != nil {
		return
	}
	if errors.Join(gob.NewEncoder(draft).Encode(cacheEntry{key, kernels}), draft.Close()) != nil || os.Rename(draft.Name(), path) != nil {
		_ = os.Remove(draft.Name()) // a leftover draft is never read
	}
}
