package cli

import (
	"errors"
	"io/fs"
	"os"
	"os/user"
	"strconv"
	"syscall"
)

// becomeUser has root continue as the service's user, so that the service can open every file that the command creates.
// It does nothing for any other caller. A missing data folder is made for that user if the command will need it.
func becomeUser(name, dataDir string, createsData bool) error {
	_, err := os.Stat(dataDir)
	missing := errors.Is(err, fs.ErrNotExist)
	if os.Geteuid() != 0 || name == "" || (missing && !createsData) {
		return nil
	}
	uid, groups, err := lookUpUser(name)
	if err != nil {
		return err
	}
	if missing {
		if err := errors.Join(os.Mkdir(dataDir, 0o700), os.Lchown(dataDir, uid, groups[0])); err != nil {
			return err
		}
	}
	if err := errors.Join(syscall.Setgroups(groups), syscall.Setegid(groups[0])); err != nil {
		return err
	}
	return syscall.Seteuid(uid)
}

// lookUpUser takes a name or a number, as User= does. The first group is the user's primary group.
func lookUpUser(name string) (uid int, groups []int, err error) {
	account, err := user.Lookup(name)
	if _, notNumber := strconv.Atoi(name); notNumber == nil {
		account, err = user.LookupId(name)
	}
	if err != nil {
		return 0, nil, err
	}
	others, err := account.GroupIds()
	if err != nil {
		return 0, nil, err
	}
	for _, text := range append([]string{account.Gid}, others...) {
		gid, err := strconv.Atoi(text)
		if err != nil {
			return 0, nil, err
		}
		groups = append(groups, gid)
	}
	uid, err = strconv.Atoi(account.Uid)
	return uid, groups, err
}

// asCaller undoes becomeUser while work opens a file that the caller named, such as a backup in root's home. The user
// changes for the whole process, so nothing else may be running.
func asCaller(work func() error) error {
	acting := os.Geteuid()
	if os.Getuid() != 0 || acting == 0 {
		return withSudoHint(work())
	}
	if err := syscall.Seteuid(0); err != nil {
		return err
	}
	return errors.Join(work(), syscall.Seteuid(acting))
}
