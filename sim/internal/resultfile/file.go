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
	// fullBlock is the size from which records are written without waiting for the clock.
	fullBlock     = 32 << 10
	flushInterval = 500 * time.Millisecond
)

// A File is a locked file that a run adds to. It is first scanned, then started, and
// in any case closed. After one failure it writes nothing more, so what is there stays sound.
type File struct {
	*Reader
	file         *os.File
	path         string // absolute
	notice       func(message string)
	removeHolder func()
	failed       func()
	stop         chan struct{}
	flusher      sync.WaitGroup

	mutex          sync.Mutex
	records, block []byte
	synced         int64 // the offset below which all is on the disk
	goalEnd        int64 // the offset after the last goal that this run has written
	err            error
}

// Start drops a torn tail, and lets the file take goals and records. On the first
// failure to write it calls failed, on any goroutine.
func (f *File) Start(failed func()) {
	f.failed, f.stop = failed, make(chan struct{})
	if f.lost {
		f.notice(fmt.Sprintf("%s is damaged from byte %d, in a part that may not have been synced when its last run ended; its last %d bytes are dropped, and their replications will be done again",
			f.file.Name(), f.offset, f.size-f.offset))
	}
	if f.Torn {
		f.note(f.file.Truncate(f.offset))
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

// Add saves what the file's format has of a record within a second, unless the last Scan has found its job.
func (f *File) Add(r *Record) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.jobs.has(r.Job) {
		return
	}
	if f.records = r.append(f.records, &f.Header); len(f.records) >= fullBlock {
		f.flush()
	}
}

// SetGoal saves a goal after the records so far, unless it is the file's already. No Add may be under way.
func (f *File) SetGoal(g Goal) {
	if bytes.Equal(g.body(f.Header.Format), f.Goal.body(f.Header.Format)) {
		return
	}
	f.sync()
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.writeGoal(g)
	f.Goal = g
}

// Finish is SetGoal for one that is reached. A file that has reached a greater stays so.
func (f *File) Finish(g Goal) {
	if !f.Goal.Reached() || g.Replications >= f.Goal.Replications {
		f.SetGoal(g)
	}
}

// Close saves the rest and gives up the lock. It returns the first failure to write.
// It may be called again.
func (f *File) Close() error {
	if f.stop == nil {
		f.removeHolder()
		_ = f.file.Close() // nothing of this run is at stake
		return f.err
	}
	close(f.stop)
	f.flusher.Wait()
	f.sync()
	f.removeHolder()
	f.note(f.file.Close())
	f.stop = nil
	return f.err
}

// sync takes the records to the disk. Nobody who adds more has to wait for that.
func (f *File) sync() {
	f.mutex.Lock()
	f.flush()
	end, needed := f.offset, f.offset > f.synced
	f.mutex.Unlock()
	if needed {
		err := f.file.Sync()
		f.mutex.Lock()
		defer f.mutex.Unlock()
		f.note(err)
		if f.err == nil && f.isReplaced() {
			f.err = storageError{errors.New("has been replaced, as by a run that has broken this one's lock; nothing more can be saved in it")}
			f.failed()
		}
		f.synced = max(f.synced, end)
	}
}

// isReplaced reports whether another file has taken this one's name. One that has only been moved can go on.
func (f *File) isReplaced() bool {
	_, err := os.Stat(f.path)
	return err == nil && !isAt(f.file, f.path)
}

func (f *File) flush() {
	if len(f.records) == 0 {
		return
	}
	if g := f.Goal; g.Replications > 0 && !g.Reached() && f.synced > f.goalEnd {
		g.Warnings = nil // they may be long, and count only in a goal that is reached
		f.writeGoal(g)
	}
	f.write(recordsBlock, f.records)
	f.records = f.records[:0]
}

// writeGoal is called only when the goal before is on the disk, with all that precedes it.
// Two goals thus prove to a reader that a block before both was synced. For that
// reason a run repeats its goal after each sync.
func (f *File) writeGoal(g Goal) {
	f.write(goalBlock, g.body(f.Header.Format))
	f.goalEnd = f.offset
}

func (f *File) write(kind byte, body []byte) {
	if len(body) > mostBody {
		f.note(fmt.Errorf("a replication takes %d bytes, and the limit is %d", len(body), mostBody))
	}
	if f.err == nil {
		f.block = f.chain.appendBlock(f.block[:0], kind, body)
		_, err := f.file.WriteAt(f.block, f.offset)
		f.offset += int64(len(f.block))
		f.note(err)
	}
}

func (f *File) note(err error) {
	if err != nil && f.err == nil {
		f.err = unwritable(err)
		f.failed()
	}
}

func unwritable(err error) error {
	return storageError{fmt.Errorf("cannot be written: %w. What it has is safe; make room or mend the fault, and do the same again to carry on", cause(err))}
}
