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

// Read calls use with a Reader of the file at path. The Reader is valid only during that call. Read takes no
// lock.
func Read(path string, use func(*Reader) error) error {
	file, err := openRegular(path, os.O_RDONLY)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it was only read
	info, err := file.Stat()
	if err != nil {
		return readError(err)
	}
	r, err := NewReader(file, info.Size())
	if err != nil {
		return err
	}
	return use(r)
}

// Open opens and locks the file at path, and creates it with the header h if it is new. It rejects a file that
// belongs to another run. An existing file may have another format than h. Its bytes do not change before
// [File.Start], unless it has only part of a header, which counts as new. [Locking.Break] may replace it with a copy.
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
	absolute, _ := filepath.Abs(path) // on failure, all that is lost is the check in isReplaced
	return &File{Reader: r, file: file, path: absolute, notice: l.Notice, removeHolder: writeHolder(path)}, nil
}

// readExisting returns a Reader of file, or nil if the file is new. It fails unless the file belongs to the
// run that h describes.
func readExisting(file *os.File, h *Header) (*Reader, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, readError(err)
	}
	if isNew, err := lacksHeader(file, info.Size(), h); isNew || err != nil {
		return nil, err
	}
	r, err := NewReader(file, info.Size())
	if err != nil {
		return nil, fmt.Errorf("%w. It is left as it is; to start afresh, choose another file", err)
	}
	differences, suggestion := r.Header.Differences(h), "choose another file, or delete it"
	if r.Header.Part() != h.Part() {
		if len(differences) == 0 && r.Header.Shards > 1 {
			suggestion = fmt.Sprintf("to carry on with it, give the shard as %d/%d, or else choose another file", r.Header.Shard, r.Header.Shards)
		}
		differences = append(differences, fmt.Sprintf("it has %s, not %s", r.Header.Part(), h.Part()))
	}
	if len(differences) > 0 {
		return nil, fmt.Errorf("has the results of another run: %s. It is left as it is; %s", strings.Join(differences, "; "), suggestion)
	}
	return r, nil
}

// lacksHeader reports whether file holds at most a part of the header h, with zeros for any missing sectors. That
// is true of a new file, and of one whose run ended before its header was synced.
func lacksHeader(file *os.File, size int64, h *Header) (bool, error) {
	start := h.encode()
	if size > int64(len(start)) {
		return false, nil
	}
	got := make([]byte, size)
	if _, err := file.ReadAt(got, 0); err != nil {
		return false, readError(err)
	}
	return isPartialWrite(got, start) || isPartialWrite(got, h.InFormat(Format1).encode()), nil
}

// isPartialWrite reports whether part could be what an interrupted write of whole has left: it is not all of
// whole, and each of its sectors either matches or is zero.
func isPartialWrite(part, whole []byte) bool {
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
	start := h.encode()
	if _, err := file.WriteAt(start, 0); err != nil {
		return nil, writeError(err)
	}
	// Syncing the folder makes the file's name survive a power cut, on the systems that need and allow it.
	if folder, err := os.Open(filepath.Dir(file.Name())); err == nil {
		_, _ = folder.Sync(), folder.Close()
	}
	return NewReader(file, int64(len(start)))
}

// pathErrors are the failures to open a file that the user can fix by naming another path. They do not match
// ErrStorage.
var pathErrors = []error{fs.ErrNotExist, fs.ErrPermission, syscall.ENOTDIR, syscall.ENAMETOOLONG, syscall.ELOOP, syscall.EROFS, syscall.EINVAL}

// openRegular opens the file at path with the given flags. It rejects anything but a regular file.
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
	case slices.ContainsFunc(pathErrors, func(reason error) bool { return errors.Is(err, reason) }):
		return nil, fmt.Errorf("cannot be opened: %w", withoutPath(err))
	}
	return nil, storageError{fmt.Errorf("cannot be opened: %w", withoutPath(err))}
}

// withoutPath strips the file's name from err.
func withoutPath(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}
