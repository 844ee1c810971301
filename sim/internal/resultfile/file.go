package resultfile

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"
)

const (
	// flushSize is the size at which buffered records are written at once.
	flushSize = 32 << 10
	// flushInterval is the time between two syncs.
	flushInterval = 500 * time.Millisecond
)

// A File is a locked result file to which a run appends. After [Open], call Scan, then [File.Start], and in
// any case [File.Close]. After one failure it writes nothing more, so that what is in the file stays valid.
type File struct {
	*Reader // owns Header and Goal; its cursor (offset and sum) is where the next block is written

	file         *os.File
	path         string // absolute
	notice       func(message string)
	removeHolder func()
	onFailure    func()
	stop         chan struct{}  // closed to end the flusher; nil before Start and after Close
	flusher      sync.WaitGroup // the goroutine that syncs every flushInterval

	mutex          sync.Mutex
	records, block []byte // the encoded records that await a flush, and a buffer for a whole block
	synced         int64  // everything before this offset is on the disk
	goalEnd        int64  // the offset after the last goal that this run has written
	err            error  // the first failure
}

// Start truncates a torn tail (an incompletely written end), and lets the file take goals and records. On the first
// failure to write, it calls onFailure, on any goroutine and perhaps with the file's mutex held.
func (f *File) Start(onFailure func()) {
	f.onFailure, f.stop = onFailure, make(chan struct{})
	if f.lostWrite {
		f.notice(fmt.Sprintf("%s is damaged from byte %d, in a part that may not have been synced when its last run ended; its last %d bytes are dropped, and their replications will be done again",
			f.file.Name(), f.offset, f.size-f.offset))
	}
	if f.Torn {
		f.fail(f.file.Truncate(f.offset))
	}
	f.sync()
	f.flusher.Go(func() {
		for tick := time.Tick(flushInterval); ; {
			select {
			case <-tick:
				f.sync()
			case <-f.stop:
				return
			}
		}
	})
}

// Add appends r, or as much of it as the file's format can hold. It reaches the disk within a second. Add
// skips a record whose [Record.Job] the last Scan found in the file.
func (f *File) Add(r *Record) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.jobs.has(r.Job) {
		return
	}
	f.records = r.append(f.records, &f.Header)
	if len(f.records) >= flushSize {
		f.flush()
	}
}

// SetGoal appends g after the records so far, unless it is already the file's goal. It must not run
// concurrently with Add.
func (f *File) SetGoal(g Goal) {
	if bytes.Equal(g.body(f.Header.Format), f.Goal.body(f.Header.Format)) {
		return
	}
	f.sync() // as writeGoal requires
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.writeGoal(g)
	f.Goal = g
}

// Finish is SetGoal for a goal that has been reached. If the file has already reached a goal of more
// replications, it keeps that goal.
func (f *File) Finish(g Goal) {
	if !f.Goal.Reached() || g.Replications >= f.Goal.Replications {
		f.SetGoal(g)
	}
}

// Close saves the remaining records and releases the lock. It returns the first failure to write. It may be
// called more than once.
func (f *File) Close() error {
	if f.stop == nil {
		f.removeHolder()
		_ = f.file.Close() // not started, or already closed, so no write can be lost
		return f.err
	}
	close(f.stop)
	f.flusher.Wait()
	f.sync()
	f.removeHolder()
	f.fail(f.file.Close())
	f.stop = nil
	return f.err
}

// sync writes the buffered records and waits until they are on the disk. It does not hold the mutex while it
// waits, so Add is not blocked. It records a failure if it then finds that the file has been replaced.
func (f *File) sync() {
	f.mutex.Lock()
	f.flush()
	end, needed := f.offset, f.offset > f.synced
	f.mutex.Unlock()
	if needed {
		err := f.file.Sync()
		f.mutex.Lock()
		defer f.mutex.Unlock()
		f.fail(err)
		if f.err == nil && f.isReplaced() {
			f.err = storageError{errors.New("has been replaced, as by a run that has broken this one's lock; nothing more can be saved in it")}
			f.onFailure()
		}
		f.synced = max(f.synced, end)
	}
}

// isReplaced reports whether another file has taken this file's name. A file that has only been moved or
// deleted does not count, and the run goes on writing to it.
func (f *File) isReplaced() bool {
	_, err := os.Stat(f.path)
	return err == nil && !isAt(f.file, f.path)
}

// flush writes the buffered records as one block. If there has been a sync since the last goal, it first
// repeats that goal: see writeGoal. The caller holds the mutex.
func (f *File) flush() {
	if len(f.records) == 0 {
		return
	}
	if g := f.Goal; g.Replications > 0 && !g.Reached() && f.synced > f.goalEnd {
		g.Warnings = nil // they may be long, and matter only in a goal that has been reached
		f.writeGoal(g)
	}
	f.write(recordsBlock, f.records)
	f.records = f.records[:0]
}

// writeGoal appends a goal block. It is called only when the previous goal, and all that precedes it, is on
// the disk. Two goals thus prove to a reader that any block before both was synced. That is why a run repeats
// its goal after each sync.
func (f *File) writeGoal(g Goal) {
	f.write(goalBlock, g.body(f.Header.Format))
	f.goalEnd = f.offset
}

// write appends a block, unless there has been a failure.
func (f *File) write(kind byte, body []byte) {
	if len(body) > maxBodySize {
		f.fail(fmt.Errorf("a replication takes %d bytes, and the limit is %d", len(body), maxBodySize))
	}
	if f.err == nil {
		f.block = f.sum.appendBlock(f.block[:0], kind, body)
		_, err := f.file.WriteAt(f.block, f.offset)
		f.offset += int64(len(f.block))
		f.fail(err)
	}
}

// fail records err as the first failure and calls onFailure. It does nothing if err is nil or there has
// already been a failure.
func (f *File) fail(err error) {
	if err != nil && f.err == nil {
		f.err = writeError(err)
		f.onFailure()
	}
}

func writeError(err error) error {
	return storageError{fmt.Errorf("cannot be written: %w. The results already in it are safe; free some space or fix the fault, and run again to carry on", withoutPath(err))}
}
