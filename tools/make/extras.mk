# Which extras and policies are built: all that are there, but for those that need one that is not.

EXTRAS_FOLDER := kernel/extras
PRESENT_EXTRAS := $(patsubst $(EXTRAS_FOLDER)/%/.,%,$(wildcard $(EXTRAS_FOLDER)/*/.))

# $(call needs,EXTRA): the extra, those that its file `needs` names, and theirs.
needs = $1 $(foreach other,$(if $(wildcard $(EXTRAS_FOLDER)/$1/needs), \
    $(file <$(EXTRAS_FOLDER)/$1/needs)),$(call needs,$(other)))

EXTRAS := $(sort $(foreach extra,$(PRESENT_EXTRAS), \
    $(if $(filter-out $(PRESENT_EXTRAS),$(call needs,$(extra))),,$(extra))))
EXTRA_SOURCES := $(foreach extra,$(EXTRAS),$(sort $(wildcard $(EXTRAS_FOLDER)/$(extra)/*.c)))

# A policy shows by these words that it needs an extra.
ABSENT_WORDS := $(if $(filter policy,$(EXTRAS)),,policy/history.h policy/ranking.h policy/ties.h frame_next_use) \
    $(if $(filter cleaning,$(EXTRAS)),,frame_clean)
can_build = $(if $(strip $(foreach word,$(ABSENT_WORDS),$(findstring $(word),$(file <$1)))),,$1)
POLICY_SOURCES := $(foreach source,$(sort $(wildcard kernel/policy/*.c)),$(call can_build,$(source)))

# What the simulator shares with the kernel.
SHARED_POLICY_SOURCES := $(POLICY_SOURCES) \
    $(filter %/history.c %/ranking.c,$(EXTRA_SOURCES))

.PHONY: extras
extras: ## List the extras that the kernel is built with
	@echo $(EXTRAS)
