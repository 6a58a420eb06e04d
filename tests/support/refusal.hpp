#pragma once

#include <gmock/gmock.h>

#include <stdexcept>

/// The call throws std::invalid_argument, with these words in its message.
#define EXPECT_REFUSED(call, words)             \
  EXPECT_THAT([&] { static_cast<void>(call); }, \
              testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(words)))
