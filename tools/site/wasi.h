/*
 * Included before each file of the simulator when it is built for the browser. There the link to
 * the driver is not a socket but two files with adjacent descriptors: records in, and scripts out.
 */
#pragma once

int dup(int socket);
