# Against an installed ekl: PKG_CONFIG_PATH=<prefix>/lib/pkgconfig make
CXXFLAGS += -std=c++11 -O2 -Wall -Wextra $(shell pkg-config --cflags ekl)
LDLIBS += $(shell pkg-config --libs ekl) -Wl,-rpath,$(shell pkg-config --variable=libdir ekl)

mobility: mobility.cpp
