# Release 1's tree, which starts and grades the labs of version 1. It is taken from the git history.
# Without the history there is no such file, and only those labs fail.

RELEASE_1 := $(BUILD)/release-1.tar
RELEASE_1_COMMIT := d46bd57dc49804fa3df95e6f14c024daf4826455

$(RELEASE_1):
	$(call announce,GIT)
	$(QUIET)if git archive -o $@.new $(RELEASE_1_COMMIT) 2>/dev/null; \
	    then mv -f $@.new $@; else rm -f $@.new; fi

installed-outputs: $(RELEASE_1)
