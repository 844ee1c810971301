package resultfile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// Read lends use a Reader of the file at a path. It takes no lock.
func Read(path string, use func(*Reader) error) error {
	file, err := openRegular(path, os.O_RDONLY)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it was only read
	info, err := file.Stat()
	if err != nil {
		return unreadable(err)
	}
	r, err := NewReader(file, info.Size())
	if err != nil {
		return err
	}
	return use(r)
}

// Open locks the file at a path, which it makes if there is none. It refuses one that
// is of another run, and changes no other before [File.Start]. An existing file may have
// another format than the header that is given.
func Open(ctx context.Context, path string, h *Header, l Locking) (*File, error) {
	file, err := openLocked(ctx, path, l, func(file *os.File) error {
		_, err := readExisting(file, h)
		return err
	})
	if err != nil {
		return nil, err
	}
	r, err := readExisting(file, h)
	if r == nil && err == nil {
		r, err = writeHeader(file, h)
	}
	if err != nil {
		_ = file.Close() // the first error says more
		return nil, err
	}
	absolute, _ := filepath.Abs(path) // without it, a replacement goes unnoticed
	return &File{Reader: r, file: file, path: absolute, notice: l.Notice, removeHolder: writeHolder(path)}, nil
}

// readExisting returns a Reader of a file of the run that has a header, or nil if the file is new.
func readExisting(file *os.File, h *Header) (*Reader, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, unreadable(err)
	}
	if isNew, err := lacksHeader(file, info.Size(), h); isNew || err != nil {
		return nil, err
	}
	r, err := NewReader(file, info.Size())
	if err != nil {
		return nil, fmt.Errorf("%w. It is left as it is; to start afresh, choose another file", err)
	}
	differences, cure := r.Header.Unlike(h), "choose another file, or delete it"
	if r.Header.Part() != h.Part() {
		if len(differences) == 0 && r.Header.Shards > 1 {
			cure = fmt.Sprintf("to carry on with it, give the shard as %d/%d, or else choose another file", r.Header.Shard, r.Header.Shards)
		}
		differences = append(differences, fmt.Sprintf("it has %s, not %s", r.Header.Part(), h.Part()))
	}
	if len(differences) > 0 {
		return nil, fmt.Errorf("has the results of another run: %s. It is left as it is; %s", strings.Join(differences, "; "), cure)
	}
	return r, nil
}

// lacksHeader reports whether a file has only a part of the header, with zeros for any missing
// sectors. That is true of a new file, and of one whose run ended before its header was synced.
func lacksHeader(file *os.File, size int64, h *Header) (bool, error) {
	start := h.start()
	if size > int64(len(start)) {
		return false, nil
	}
	got := make([]byte, size)
	if _, err := file.ReadAt(got, 0); err != nil {
		return false, unreadable(err)
	}
	return isPartOf(got, start) || isPartOf(got, h.In(Format1).start()), nil
}

func isPartOf(part, whole []byte) bool {
	if len(part) > len(whole) || bytes.Equal(part, whole) {
		return false
	}
	for got := range slices.Chunk(part, sectorSize) {
		if !bytes.HasPrefix(whole, got) && slices.Max(got) > 0 {
			return false
		}
		whole = whole[len(got):]
	}
	return true
}

func writeHeader(file *os.File, h *Header) (*Reader, error) {
	start := h.start()
	if _, err := file.WriteAt(start, 0); err != nil {
		return nil, unwritable(err)
	}
	// This makes the name outlast a power cut, on the systems that need and allow it.
	if folder, err := os.Open(filepath.Dir(file.Name())); err == nil {
		_, _ = folder.Sync(), folder.Close()
	}
	return NewReader(file, int64(len(start)))
}

// wrongName has the reasons not to open a file that the user can mend by naming another.
var wrongName = []error{fs.ErrNotExist, fs.ErrPermission, syscall.ENOTDIR, syscall.ENAMETOOLONG, syscall.ELOOP, syscall.EROFS, syscall.EINVAL}

func openRegular(path string, flags int) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() { // opening a pipe would wait
		return nil, errors.New("is a folder, device or pipe; name a regular file")
	}
	file, err := os.OpenFile(path, flags, 0o666)
	switch {
	case err == nil:
		return file, nil
	case flags&os.O_CREATE != 0 && errors.Is(err, fs.ErrNotExist):
		return nil, errors.New("cannot be made, as its folder does not exist; make that first")
	case slices.ContainsFunc(wrongName, func(reason error) bool { return errors.Is(err, reason) }):
		return nil, fmt.Errorf("cannot be opened: %w", cause(err))
	}
	return nil, storageError{fmt.Errorf("cannot be opened: %w", cause(err))}
}

// cause drops the file's name from an error.
func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}
