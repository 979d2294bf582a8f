#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../unit.h"
#include "base/os/cpus.h"

static void put(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

TEST(the_tightest_group_on_the_way_up_decides) {
    char mount[] = "/tmp/peal-cgroup-XXXXXX";
    assert_int_equal(chdir(mkdtemp(mount)), 0);
    assert_int_equal(mkdir("a", 0700) | mkdir("a/b", 0700), 0);
    assert_int_equal(cgroup_limit(mount, "/a/b", "cpu.max"), UINT64_MAX);
    put("a/b/cpu.max", "max 100000\n");
    assert_int_equal(cgroup_limit(mount, "/a/b", "cpu.max"), UINT64_MAX);
    put("a/cpu.max", "250000 100000\n");
    assert_int_equal(cgroup_limit(mount, "/a/b", "cpu.max"), 3);
    put("cpu.max", "50000 100000\n");
    assert_int_equal(cgroup_limit(mount, "/a/b", "cpu.max"), 1);
    assert_int_equal(cgroup_limit(mount, "/", "cpu.max"), 1);
    assert_int_equal(unlink("a/b/cpu.max") | unlink("a/cpu.max") | unlink("cpu.max"), 0);
    assert_int_equal(rmdir("a/b") | rmdir("a") | rmdir(mount), 0);
}

TEST(the_affinity_mask_limits_the_workers) {
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
    assert_int_equal(cpus_usable(), 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tightest_group_on_the_way_up_decides),
        cmocka_unit_test(the_affinity_mask_limits_the_workers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
